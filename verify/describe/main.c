/* A tool of the build: writes the man page or the bash completion from the registry of commands, so
 * that neither can fall behind --help. */
#include <mislab/scheme.h>

#include "problem/scheme.h"
#include "study/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void write_roff(const char *text)
{
    for (; *text != '\0'; text++) {
        if (*text == '-' || *text == '\'') {
            fputs(*text == '-' ? "\\-" : "\\(aq", stdout);
        } else {
            putchar(*text);
        }
    }
}

static void write_roff_option(const mis_option *option)
{
    if ((option->traits & MIS_OPTION_OPERAND) == 0) {
        fputs(".TP\n\\fB", stdout);
        write_roff(mis_option_dashes(option));
        write_roff(option->name);
        fputs("\\fR \\fI", stdout);
        write_roff(option->argument != NULL ? option->argument : "");
        fputs("\\fR\n", stdout);
        write_roff(option->help);
        putchar('\n');
    }
}

static void write_man_page(void)
{
    printf(".TH MISLAB 1 \"\" \"mislab %s\"\n", mis_version());
    fputs(
        ".SH NAME\nmislab \\- a verification laboratory for multiple importance sampling\n"
        ".SH SYNOPSIS\n.B mislab\n.I COMMAND\n[\\fIOPERAND\\fR]... [\\fIOPTION\\fR]...\n"
        ".SH DESCRIPTION\n"
        "A Monte Carlo engine runs the schemes of multiple importance sampling, an independent\n"
        "oracle computes their exact variances, and the laboratory checks one against the other.\n"
        "A case is a YAML file that gives a target and its proposals as formulas.\n"
        "Results go to standard output, and messages to standard error.\n.SH COMMANDS\n",
        stdout);
    for (size_t k = 0; mis_command_at(k) != NULL; k++) {
        printf(".SS \"mislab %s ", mis_command_at(k)->name);
        write_roff(mis_command_at(k)->operands);
        fputs("\"\n", stdout);
        write_roff(mis_command_at(k)->summary);
        fputs(". For example:\n.IP\n.EX\n", stdout);
        write_roff(mis_command_at(k)->example);
        fputs("\n.EE\n", stdout);
        for (const mis_option *own = ((const mis_study_type *)mis_command_at(k))->options;
             own->name != NULL; own++) {
            write_roff_option(own);
        }
    }
    fputs(".SH OPTIONS\nThese mean the same wherever they apply.\n", stdout);
    for (size_t k = 0; mis_command_option(NULL, k) != NULL; k++) {
        write_roff_option(mis_command_option(NULL, k));
    }
    fputs(".SH \"EXIT STATUS\"\nThe first that applies:\n"
          ".TP\n2\nBad input or usage, or the job could not run.\n"
          ".TP\n1\nA check failed, or a claim was refuted.\n.TP\n3\nUndecided.\n"
          ".TP\n0\nDone, and nothing failed.\n"
          ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nTurns colour off.\n"
          ".TP\n.B MISLAB_KERNEL\nAsks for narrower vector code: avx512, avx2 or portable.\n"
          ".SH \"SEE ALSO\"\nThe manual is in share/doc/mislab, and the shipped cases are in\n"
          "share/mislab/cases, under the installation's prefix.\n",
          stdout);
}

/* A list of alternatives, "a|b|c", is offered as the option's values. */
static void write_choices(const mis_option *option)
{
    if (option->argument != NULL && strchr(option->argument, '|') != NULL) {
        printf("    --%s) words='%s' ;;\n", option->name, option->argument);
    }
}

static void write_option_names(const mis_command *command)
{
    const mis_option *option = NULL;
    printf("    %s) words='", command->name);
    for (size_t k = 0; (option = mis_command_option(command, k)) != NULL; k++) {
        if ((option->traits & MIS_OPTION_OPERAND) == 0) {
            printf("%s%s ", mis_option_dashes(option), option->name);
        }
    }
    fputs("' ;;\n", stdout);
}

static void write_completion(void)
{
    fputs("# bash completion for mislab\n_mislab() {\n    local words=\n"
          "    ((COMP_CWORD == 1)) && words='--help --version",
          stdout);
    for (size_t k = 0; mis_command_at(k) != NULL; k++) {
        printf(" %s", mis_command_at(k)->name);
    }
    fputs("'\n    [[ $2 == -* ]] && case ${COMP_WORDS[1]} in\n", stdout);
    for (size_t k = 0; mis_command_at(k) != NULL; k++) {
        write_option_names(mis_command_at(k));
    }
    fputs("    esac\n    case $3 in\n    --scheme) words='", stdout);
    for (size_t scheme = 0; scheme < MIS_MAX_SCHEMES; scheme++) {
        if (mis_scheme_describe((mis_scheme)scheme) != NULL) {
            printf("%s ", mis_scheme_name((mis_scheme)scheme));
        }
    }
    fputs("' ;;\n", stdout);
    for (size_t k = 0; mis_command_option(NULL, k) != NULL; k++) {
        write_choices(mis_command_option(NULL, k));
    }
    for (size_t k = 0; mis_command_at(k) != NULL; k++) {
        for (const mis_option *own = ((const mis_study_type *)mis_command_at(k))->options;
             own->name != NULL; own++) {
            write_choices(own);
        }
    }
    fputs("    esac\n    mapfile -t COMPREPLY < <(compgen -W \"${words//|/ }\" -- \"$2\")\n}\n"
          "complete -o default -F _mislab mislab\n",
          stdout);
}

int main(int argc, char **argv)
{
    if (argc != 3 || freopen(argv[2], "w", stdout) == NULL) {
        fputs("usage: mislab-describe man|completion FILE\n", stderr);
        return EXIT_FAILURE;
    }
    if (strcmp(argv[1], "man") == 0) {
        write_man_page();
    } else {
        write_completion();
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
