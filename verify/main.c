/* mislab. Under mpirun it hands over to mislab-mpi, so that a lone start never loads MPI. */
#include "study/locate.h"
#include "study/study.h"
#include "verify/program.h"

#include <stdlib.h>
#include <unistd.h>

/* As Open MPI's mpirun, MPICH's mpiexec and Slurm's srun each tell it. */
static bool is_one_of_several_ranks(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    size = size != NULL ? size : getenv("PMI_SIZE");
    size = size != NULL || getenv("PMIX_RANK") == NULL ? size : getenv("SLURM_STEP_NUM_TASKS");
    return size != NULL && strtol(size, NULL, 10) > 1;
}

int main(int argc, char **argv)
{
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
