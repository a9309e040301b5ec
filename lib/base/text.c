#include "base/text.h"

#include "base/arena.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    DOS_END_OF_FILE = 0x1A,
    LONGEST_CHARACTER = 4
};

/* Bytes 0x80 to 0x9F, where Windows-1252 departs from Latin-1. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

static bool starts_with(const uint8_t *bytes, size_t size, const char *start, size_t length)
{
    return size >= length && memcmp(bytes, start, length) == 0;
}

/* Without a mark, UTF-16 shows by the zero byte beside each ASCII character. */
static void detect(mis_decoder *decoder, const uint8_t *bytes, size_t size)
{
    const size_t pairs = (size < 1024 ? size : 1024) / 2;
    size_t zeros[2] = {0, 0};
    for (size_t k = 0; k < 2 * pairs; k++) {
        zeros[k % 2] += bytes[k] == 0 && bytes[k ^ 1] != 0;
    }
    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4) ||
        starts_with(bytes, size, "\0\0\xFE\xFF", 4)) {
        *decoder = (mis_decoder){.unit = 4, .big_endian = bytes[0] == 0};
    } else if (starts_with(bytes, size, "\xFF\xFE", 2) || starts_with(bytes, size, "\xFE\xFF", 2)) {
        *decoder = (mis_decoder){.unit = 2, .big_endian = bytes[0] == 0xFE};
    } else {
        const bool wide = 2 * zeros[0] > pairs || 2 * zeros[1] > pairs;
        *decoder = (mis_decoder){.unit = wide ? 2 : 1, .big_endian = zeros[0] > zeros[1]};
    }
}

static bool is_scalar_value(uint32_t character)
{
    return character < 0xD800 || (character > 0xDFFF && character <= 0x10FFFF);
}

/* Each reader returns the number of bytes that it took. */
static size_t read_narrow(const uint8_t *bytes, size_t size, uint32_t *character)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t lead = bytes[0];
    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    bool valid = lead >= 0xC0 && lead < 0xF8 && length <= size;
    *character = lead & (0x7FU >> length);
    for (size_t k = 1; valid && k < length; k++) {
        valid = (bytes[k] & 0xC0) == 0x80;
        *character = *character << 6 | (bytes[k] & 0x3FU);
    }
    if (valid && *character >= least[length] && is_scalar_value(*character)) {
        return length;
    }
    *character = lead >= 0x80 && lead < 0xA0 ? windows_1252[lead - 0x80] : lead;
    return 1;
}

static uint32_t unit_at(const mis_decoder *decoder, const uint8_t *bytes)
{
    uint32_t value = 0;
    for (size_t k = 0; k < decoder->unit; k++) {
        value = value << 8 | bytes[decoder->big_endian ? k : decoder->unit - 1 - k];
    }
    return value;
}

static size_t read_wide(const mis_decoder *decoder, const uint8_t *bytes, size_t size,
                        uint32_t *character)
{
    *character = REPLACEMENT;
    if (size < decoder->unit) {
        return size;
    }
    const uint32_t first = unit_at(decoder, bytes);
    if (is_scalar_value(first)) {
        *character = first;
    } else if (decoder->unit == 2 && size >= 4 && first < 0xDC00) {
        const uint32_t second = unit_at(decoder, bytes + 2);
        if (second >= 0xDC00 && second <= 0xDFFF) {
            *character = 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
            return 4;
        }
    }
    return decoder->unit;
}

/* The length of the leading run that needs no change, which in most files is everything. */
static size_t plain_run(const uint8_t *bytes, size_t size)
{
    size_t length = 0;
    while (length < size && ((uint8_t)(bytes[length] - ' ') < 0x60 || bytes[length] == '\n' ||
                             bytes[length] == '\t')) {
        length++;
    }
    return length;
}

size_t mis_text_decode(mis_decoder *decoder, const uint8_t *bytes, size_t size, bool last,
                       mis_buffer *text)
{
    if (decoder->unit == 0) {
        if (size < LONGEST_CHARACTER && !last) {
            return 0;
        }
        detect(decoder, bytes, size);
    }
    size_t used = 0;
    while (used < size && (last || size - used >= LONGEST_CHARACTER)) {
        const size_t run =
            decoder->unit == 1 && !decoder->after_return ? plain_run(bytes + used, size - used) : 0;
        if (run > 0) {
            mis_buffer_append(text, bytes + used, run);
            used += run;
            continue;
        }
        uint32_t character = 0;
        used += decoder->unit == 1 ? read_narrow(bytes + used, size - used, &character)
                                   : read_wide(decoder, bytes + used, size - used, &character);
        const bool dropped = character == BYTE_ORDER_MARK ||
                             (character == '\n' && decoder->after_return) ||
                             (character == DOS_END_OF_FILE && used == size && last);
        decoder->after_return = character == '\r';
        if (!dropped) {
            mis_text_append(text, character == '\r' ? '\n' : character);
        }
    }
    return used;
}

uint32_t mis_text_next(const char **text)
{
    uint32_t character = 0;
    *text += read_narrow((const uint8_t *)*text, LONGEST_CHARACTER, &character);
    return character;
}

void mis_text_append(mis_buffer *text, uint32_t character)
{
    static const uint8_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = character < 0x80      ? 1
                          : character < 0x800   ? 2
                          : character < 0x10000 ? 3
                                                : 4;
    uint8_t bytes[LONGEST_CHARACTER];
    for (size_t k = length - 1; k > 0; k--, character >>= 6) {
        bytes[k] = (uint8_t)(0x80 | (character & 0x3F));
    }
    bytes[0] = (uint8_t)(leads[length] | character);
    mis_buffer_append(text, bytes, length);
}

bool mis_text_is_odd_space(uint32_t character)
{
    return character == 0xA0 || (character >= 0x2000 && character <= 0x200A) ||
           character == 0x202F || character == 0x205F || character == 0x3000;
}

bool mis_text_is_invisible(uint32_t character)
{
    return character == 0xAD || character == 0x200B || character == 0x200E || character == 0x200F ||
           (character >= 0x202A && character <= 0x202E) || character == 0x2060;
}

char mis_text_plain_quote(uint32_t character)
{
    if (character >= 0x2018 && character <= 0x201F) {
        return character < 0x201C ? '\'' : '"';
    }
    return 0;
}

bool mis_text_is_dash(uint32_t character)
{
    return character == 0x2212 || (character >= 0x2010 && character <= 0x2014);
}

const char *mis_text_binary_kind(const uint8_t *bytes, size_t size)
{
    static const struct {
        const char *start;
        const char *kind;
    } kinds[] = {
        {"\x1F\x8B", "a gzip archive"},
        {"PK\x03\x04", "a ZIP archive, such as a workbook or an .npz file"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook"},
        {"\x93NUMPY", "a NumPy .npy file"},
        {"MATLAB 5.0 MAT", "a MATLAB .mat file"},
        {"MATLAB 7.3 MAT", "a MATLAB .mat file"},
        {"\x89HDF", "an HDF5 file"},
        {"PAR1\x15", "a Parquet file"},
        {"%PDF-", "a PDF file"},
    };
    for (size_t k = 0; k < MIS_COUNT(kinds); k++) {
        if (starts_with(bytes, size, kinds[k].start, strlen(kinds[k].start))) {
            return kinds[k].kind;
        }
    }
    return NULL;
}

bool mis_text_has_word(const char *list, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = strstr(list, word); length > 0 && at != NULL; at = strstr(at + 1, word)) {
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}
