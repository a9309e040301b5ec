/* The report of `verify`. */
#ifndef MIS_REPORTS_VERIFY_PAGE_H
#define MIS_REPORTS_VERIFY_PAGE_H

#include "reports/page/page.h"
#include "study/verify/verify.h"

void mis_page_verification(mis_page *page, const mis_verify_options *options,
                           const mis_verification *verification);

/* Exact against simulated variance, over all the cases. */
void mis_page_agreement(mis_page *page, const mis_verification *verification);

/* Each theorem's margin, over all the cases. */
void mis_page_margins(mis_page *page, const mis_verification *verification);

#endif
