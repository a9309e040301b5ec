#include "base/value.h"

const char *mis_text_read(mis_arena *arena, mis_reader *record)
{
    const char *text = mis_reader_string(record);
    return text == NULL ? NULL : mis_arena_format(arena, "%s", text);
}

void mis_number_write(mis_number x, mis_buffer *record)
{
    const double parts[] = {x.sign, x.sign != 0 ? x.log_abs : 0};
    mis_buffer_append(record, parts, sizeof parts);
}

mis_number mis_number_read(mis_reader *record)
{
    double parts[2];
    mis_reader_take(record, parts, sizeof parts);
    return (mis_number){.log_abs = parts[1], .sign = (parts[0] > 0) - (parts[0] < 0)};
}
