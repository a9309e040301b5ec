/* Supports on whole numbers. A density's own support will not do, for it leaves out single points,
 * such as that of x == 3. */
#ifndef MIS_CUBATURE_LATTICE_SUPPORT_H
#define MIS_CUBATURE_LATTICE_SUPPORT_H

#include "cubature/lattice/box.h"

/* A box that holds the support of u, and of the proposals too if asked, cut off at the reach. The
 * sides of continuous axes are the whole line. Null sides without memory. */
mis_lattice_box mis_lattice_support(mis_arena *arena, const mis_integrand_set *set,
                                    bool with_proposals, double reach);

/* How far from zero a sum is followed. */
double mis_lattice_reach(size_t dimension);

#endif
