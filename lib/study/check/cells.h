/* Where the samples and the density differ, for a picture. */
#ifndef MIS_STUDY_CHECK_CELLS_H
#define MIS_STUDY_CHECK_CELLS_H

#include "study/check/checker.h"
#include "study/result.h"

/* Adds the table "cells": for the first few samplers, and first for those that fail, the `expected`
 * and `observed` counts in cells of one or two axes. */
void mis_check_add_cells(const mis_checker *checker, const mis_checks *checks, mis_result *result);

#endif
