/* The proved claims about the schemes. A certificate may cite them, and `verify` tests them on
 * every case. Each concerns the unnormalised estimator, and assumes that there are no gaps. */
#ifndef MIS_PROOF_THEOREMS_H
#define MIS_PROOF_THEOREMS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    MIS_THEOREM_PUBLISHED,
    MIS_THEOREM_OWN,       /* this project's, with a proof in docs/proofs.md; not peer reviewed */
    MIS_THEOREM_QUADRATIC, /* likewise, but a certificate can cite only its tangents */
    MIS_THEOREM_CERTIFIED  /* its own proof is a certificate, so none may cite it */
} mis_theorem_origin;

typedef struct {
    const char *source; /* a stable name */
    const char *claim;
    mis_theorem_origin origin;
    size_t least; /* it is proved for N from `least` to `most`; 0 is no limit */
    size_t most;
} mis_theorem;

/* Null past the last. */
const mis_theorem *mis_theorem_at(size_t index);

bool mis_theorem_covers(const mis_theorem *theorem, size_t proposal_count);

#endif
