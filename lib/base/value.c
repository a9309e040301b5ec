#include "base/value.h"

void mis_value_write(const mis_value *value, mis_buffer *record)
{
    const double numbers[] = {value->status, value->number.log_abs, value->number.sign,
                              value->error.log_abs, value->error.sign};
    mis_buffer_append(record, numbers, sizeof numbers);
    mis_buffer_append_string(record, value->rational);
    mis_buffer_append_string(record, value->reason);
}

mis_value mis_value_read(mis_arena *arena, mis_reader *record)
{
    double numbers[5];
    mis_reader_take(record, numbers, sizeof numbers);
    mis_value value = {
        .status = (mis_finiteness)numbers[0],
        .number = {numbers[1], (int32_t)numbers[2]},
        .error = {numbers[3], (int32_t)numbers[4]},
    };
    value.rational = mis_text_read(arena, record);
    value.reason = mis_text_read(arena, record);
    return value;
}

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
