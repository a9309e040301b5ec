/* mislab. Under mpirun it hands over to mislab-mpi, so that a lone start never loads MPI. */
#include "study/locate.h"
#include "study/study.h"
#include "verify/program.h"

#include <stdlib.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* As Open MPI's mpirun, MPICH's mpiexec and Slurm's srun each tell it. */
static bool is_one_of_several_ranks(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    size = size != NULL ? size : getenv("PMI_SIZE");
    size = size != NULL || getenv("PMIX_RANK") == NULL ? size : getenv("SLURM_STEP_NUM_TASKS");
    return size != NULL && strtol(size, NULL, 10) > 1;
}

/* The oracle takes and frees arrays of megabytes for each scheme. Returning each to the system,
 * only to fault it in again, would take a quarter of the time in three dimensions. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

int main(int argc, char **argv)
{
    keep_freed_memory();
    if (!is_one_of_several_ranks()) {
        return mis_program_run(argc, argv, NULL);
    }
    mis_arena arena = {0};
    const char *program = mis_installed_path(&arena, "mislab-mpi");
    if (program != NULL) {
        execv(program, argv);
    }
    mis_arena_clear(&arena);
    fputs("mislab: this is one of several MPI ranks, but mislab-mpi does not stand beside the "
          "program; install MPI (libopenmpi-dev on Debian) and build again\n",
          stderr);
    return MIS_EXIT_ERROR;
}
