/* What makes a declaration public, and callable from C++. */
#ifndef MISLAB_EXPORT_H
#define MISLAB_EXPORT_H

#if defined(__GNUC__)
#define MIS_VISIBLE __attribute__((visibility("default")))
#else
#define MIS_VISIBLE
#endif

#ifdef __cplusplus
#define MIS_API extern "C" MIS_VISIBLE
#else
#define MIS_API MIS_VISIBLE
#endif

#endif
