/* A family's arguments, kept with its density so that it can be written out as a formula. */
#include "density/family.h"

const mis_family_call *mis_family_call_create(mis_arena *arena, const mis_family *family,
                                              const mis_argument *arguments)
{
    mis_family_call *call = MIS_NEW(arena, mis_family_call, 1);
    mpq_ptr fractions = mis_arena_fractions(arena, family->argument_count);
    if (call == NULL || fractions == NULL) {
        return NULL;
    }
    call->family = family;
    for (size_t k = 0; k < family->argument_count; k++) {
        call->arguments[k].value = arguments[k].items->value;
        if (arguments[k].items->exact != NULL) {
            mpq_set(fractions + k, arguments[k].items->exact);
            call->arguments[k].exact = fractions + k;
        }
    }
    return call;
}
