/* mislab-mpi: the same program, with an executor that spreads each job over the ranks. */
#include "base/hash.h"
#include "base/vector.h"
#include "build_id.h"
#include "study/study.h"
#include "verify/program.h"
#include "verify/runtime/mpi/dispatcher.h"
#include "verify/runtime/mpi/rank.h"

#include <mpi.h>
#include <omp.h>
#include <pthread.h>
#include <unistd.h>

typedef struct {
    mis_cluster cluster;
    int size;
    bool parted; /* the ranks disagreed once, and never meet again */
} world;

/* Every rank comes here before each job, and with key 0 when it has finished. So a rank that failed
 * alone, or that read other input, stops the rest and does not leave them waiting. */
static bool all_agree(world *ranks, uint64_t key)
{
    if (!ranks->parted) {
        uint64_t greatest[] = {key, ~key};
        MPI_Allreduce(MPI_IN_PLACE, greatest, 2, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
        ranks->parted = greatest[0] != ~greatest[1];
    }
    return !ranks->parted;
}

static void *serve(void *dispatcher)
{
    mis_dispatcher_serve(dispatcher);
    return NULL;
}

static mis_status execute(mis_executor *executor, mis_job *job, mis_error *error)
{
    world *ranks = (world *)executor;
    const uint64_t key =
        mis_hash_text(mis_hash_text(job->key, MIS_BUILD_ID), mis_vector_kernel_name());
    if (!all_agree(ranks, mis_hash_integer(key, job->task_count) | 1)) {
        return MIS_FAIL(error, MIS_IO,
                        "the ranks disagree about the job. All must see the same cases and "
                        "checkpoint, and run the same build on the same kernel (MISLAB_KERNEL)");
    }
    if (!ranks->cluster.first) {
        return mis_rank_work(job, ranks->cluster.threads, error);
    }
    mis_dispatcher dispatcher;
    pthread_t thread;
    if (mis_dispatcher_init(&dispatcher, (size_t)ranks->size, job->task_count, NULL) != MIS_OK ||
        pthread_create(&thread, NULL, serve, &dispatcher) != 0) {
        fputs("mislab: cannot start the thread that hands out tasks\n", stderr);
        return (mis_status)MPI_Abort(MPI_COMM_WORLD, MIS_EXIT_ERROR);
    }
    const mis_status status = mis_rank_work(job, ranks->cluster.threads, error);
    pthread_join(thread, NULL);
    mis_dispatcher_clear(&dispatcher);
    return status;
}

/* The processors that this rank is bound to, or its share of the machine if that is less. */
static int32_t default_threads(void)
{
    MPI_Comm machine;
    int neighbours = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    const int32_t share = (int32_t)sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
    const int32_t bound = omp_get_max_threads();
    return share < 1 ? 1 : share < bound ? share : bound;
}

int main(int argc, char **argv)
{
    int provided = 0;
    int rank = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    world ranks = {.cluster = {{execute}, rank == 0, default_threads()}};
    MPI_Comm_size(MPI_COMM_WORLD, &ranks.size);

    int code = MIS_EXIT_ERROR;
    if (provided == MPI_THREAD_MULTIPLE) {
        code = mis_program_run(argc, argv, &ranks.cluster);
        all_agree(&ranks, 0);
    } else if (rank == 0) {
        fputs("mislab: this MPI does not offer MPI_THREAD_MULTIPLE, which is needed\n", stderr);
    }
    MPI_Finalize();
    return rank == 0 ? code : MIS_EXIT_DONE; /* so that mpirun ends with the first rank's code */
}
