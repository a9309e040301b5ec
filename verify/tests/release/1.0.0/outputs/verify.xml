<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="mislab" tests="7" failures="1" errors="0">
<testsuite name="false-claim" tests="7" failures="1" errors="0" skipped="0">
  <testcase classname="false-claim" name="N3 mean, estimator I, g = x*between(0, 1)"/>
  <testcase classname="false-claim" name="N3 variance, estimator I, g = x*between(0, 1)"/>
  <testcase classname="false-claim" name="N3 bounded-mean, estimator I, g = x*between(0, 1)"/>
  <testcase classname="false-claim" name="N3 bounded-variance, estimator I, g = x*between(0, 1)"/>
  <testcase classname="false-claim" name="sampler (proposal-1)"/>
  <testcase classname="false-claim" name="sampler (proposal-2)"/>
  <testcase classname="false-claim" name="I == 1, estimator I, g = x*between(0, 1) (expect)"><failure/></testcase>
</testsuite>
</testsuites>
