/* All of libmislab. */
#ifndef MISLAB_MISLAB_H
#define MISLAB_MISLAB_H

#include <mislab/case.h>
#include <mislab/engine.h>
#include <mislab/function.h>
#include <mislab/gsl.h>
#include <mislab/number.h>
#include <mislab/oracle.h>
#include <mislab/problem.h>
#include <mislab/rows.h>
#include <mislab/scheme.h>
#include <mislab/status.h>
#include <mislab/study.h>
#include <mislab/verdict.h>

#endif
