/* GSL's error handler is global, and aborts unless the program turns it off. The library never
 * touches it. */
#ifndef MISLAB_GSL_H
#define MISLAB_GSL_H

#include <mislab/export.h>

/* Call this after gsl_set_error_handler_off(), if the handler is to stay off. The oracle may then
 * take its second opinion from QAGP, which can raise; otherwise it uses rules that cannot. */
MIS_API void mis_gsl_declare_handler_off(void);

#endif
