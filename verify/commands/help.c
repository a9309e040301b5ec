#include "verify/commands/command_line.h"

enum {
    HELP_COLUMN = 24
};

static const char terms[] =
    "A CASE is a YAML file that gives a target density, a function g and N proposals, or the\n"
    "name of a shipped case such as two-modes-close. Z is the target's integral, and I is the\n"
    "mean of g under it. A replicate is one independent run of an estimator; its estimate is the\n"
    "mean of its terms, one for each sample. In a CLAIM such as 'R2 >= N3', a scheme's name\n"
    "stands for its variance.\n"
    "\n"
    "The six schemes, by what a sample is divided by:\n"
    "                          proposals picked at random   each proposal used once\n"
    "  its own proposal        R1                           N1\n"
    "  the mixture of some     R2 (those picked)            N2 (those not yet used)\n"
    "  the mixture of all      R3                           N3\n"
    "The others are balance, power, cutoff, maximum, optimal, pDM, hDM, N2_fixed, and the pairs\n"
    "S1W1 to S3W5 of Elvira et al. (2019). See schemes.md in the manual, or begin at "
    "tutorial.md.\n";

static void write_option(const mis_option *option, FILE *stream)
{
    const int width = fprintf(stream, "  %s%s %s", mis_option_dashes(option), option->name,
                              option->argument != NULL ? option->argument : "");
    if (width >= HELP_COLUMN) {
        fputc('\n', stream);
    }
    fprintf(stream, "%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : HELP_COLUMN, "",
            option->help);
}

static void write_command(const mis_command *command, FILE *stream)
{
    fprintf(stream, "Usage: mislab %s %s [OPTION]...\n\n%s.\n\nOptions:\n", command->name,
            command->operands, command->summary);
    const mis_option *option = NULL;
    for (size_t k = 0; (option = mis_command_option(command, k)) != NULL; k++) {
        if ((option->traits & MIS_OPTION_OPERAND) == 0) {
            write_option(option, stream);
        }
    }
    fprintf(stream, "\nExample:\n  %s\n\nmislab --help explains cases, claims and the schemes.\n",
            command->example);
}

static void write_program(FILE *stream)
{
    fputs("Usage: mislab COMMAND [OPERAND]... [OPTION]...\n\n"
          "A verification laboratory for multiple importance sampling.\n\nCommands:\n",
          stream);
    for (size_t k = 0; mis_command_at(k) != NULL; k++) {
        fprintf(stream, "  %-11s%s\n", mis_command_at(k)->name, mis_command_at(k)->summary);
    }
    fprintf(stream, "\nmislab COMMAND --help lists a command's options.\n\n%s", terms);
}

void mis_help_write(const mis_command *command, FILE *stream)
{
    if (command != NULL) {
        write_command(command, stream);
    } else {
        write_program(stream);
    }
    fputs("\nExit codes: 0 done, 1 a check failed or a claim was refuted, 2 bad input, 3 "
          "undecided.\n",
          stream);
}
