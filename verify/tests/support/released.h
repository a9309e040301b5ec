/* What a release left in verify/tests/release, and whether today's output keeps it. */
#ifndef MIS_TEST_RELEASED_H
#define MIS_TEST_RELEASED_H

#include <stddef.h>

#define MIS_TEST_RELEASE MIS_TEST_SOURCE "/verify/tests/release/1.0.0"

/* A line of the list `commands` or `jobs`: two words, and then a command. */
typedef struct {
    char name[64];
    char outcome[16];
    char command[512];
} mis_test_entry;

size_t mis_test_entry_count(const char *list);
mis_test_entry mis_test_entry_at(const char *list, size_t index);

/* Copies the release's inputs into the scratch folder, and picks the kernel that it used. */
void mis_test_enter_release(void);

/* Every field of `released` must be in `now`, in its place and with its value. The name's extension
 * gives the format. New fields may follow, and a reason may be worded anew. */
void mis_test_assert_kept(const char *name, const char *released, const char *now);

#endif
