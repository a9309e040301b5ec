#include "base/file.h"
#include "support/shell.h"
#include "support/suite.h"

#include <signal.h>
#include <sys/resource.h>

START_TEST(a_file_changes_only_when_committed)
{
    mis_test_write("kept", "old");
    mis_file file;
    ASSERT_OK(mis_file_open(&file, "kept", &error));
    fputs("new", file.stream);
    fflush(file.stream);
    ck_assert_str_eq(mis_test_read("kept"), "old");
    mis_file_abandon(&file);
    ck_assert_str_eq(mis_test_shell("ls; cat kept").out, "kept\nold");
    ASSERT_OK(mis_file_write("kept", "new", &error));
    ck_assert_str_eq(mis_test_shell("ls; cat kept").out, "kept\nnew");
}
END_TEST

START_TEST(a_link_is_written_through_even_before_its_file_exists)
{
    mis_test_shell("mkdir far; ln -s far/file link");
    ASSERT_OK(mis_file_write("link", "new", &error));
    ck_assert_str_eq(mis_test_shell("test -L link && ls far && cat link").out, "file\nnew");
    mis_test_shell("ln -s loop loop");
    ASSERT_FAILS(mis_file_write("loop", "new", &error), MIS_IO, "symbolic links");
    ASSERT_FAILS(mis_file_write("missing/", "new", &error), MIS_IO, "No such file");
}
END_TEST

START_TEST(a_descriptor_is_written_where_it_stands)
{
    mis_test_write("log", "old ");
    FILE *log = fopen("log", "a");
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(log));
    ASSERT_OK(mis_file_write(path, "new", &error));
    fclose(log);
    ck_assert_str_eq(mis_test_read("log"), "old new");
}
END_TEST

START_TEST(a_failed_write_leaves_the_old_file)
{
    static char text[100000];
    memset(text, 'x', sizeof text - 1);
    mis_test_write("kept", "old");
    signal(SIGXFSZ, SIG_IGN);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){50000, 50000}), 0);
    ASSERT_FAILS(mis_file_write("kept", text, &error), MIS_IO, "File too large");
    ck_assert_str_eq(mis_test_shell("ls; cat kept").out, "kept\nold");
    ASSERT_FAILS(mis_file_write("/dev/full", "x", &error), MIS_IO, "No space left");
}
END_TEST

START_TEST(links_and_permissions_survive)
{
    mis_test_shell("echo old >real; chmod 640 real; ln -s real link");
    ASSERT_OK(mis_file_write("link", "new", &error));
    ck_assert_str_eq(mis_test_shell("readlink link; stat -c %%a real; cat real").out,
                     "real\n640\nnew");
}
END_TEST

START_TEST(folders_are_made_with_their_parents)
{
    ASSERT_OK(mis_folder_make("a/b/c/", &error));
    ASSERT_OK(mis_file_write("a/b/c/d", "", &error));
    ASSERT_FAILS(mis_folder_make("a/b/c/d/e", &error), MIS_IO, "Not a directory");
    ASSERT_FAILS(mis_file_prepare("nowhere/d", &error), MIS_IO, "nowhere/d: No such file");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, a_file_changes_only_when_committed);
    tcase_add_test(tests, a_link_is_written_through_even_before_its_file_exists);
    tcase_add_test(tests, a_descriptor_is_written_where_it_stands);
    tcase_add_test(tests, a_failed_write_leaves_the_old_file);
    tcase_add_test(tests, links_and_permissions_survive);
    tcase_add_test(tests, folders_are_made_with_their_parents);
}
