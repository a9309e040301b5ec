/* Drawing a page's figures, and putting the report in its folder. */
#include "reports/page/page.h"

#include "base/file.h"
#include "reports/figures/gnuplot.h"
#include "reports/format/escape.h"
#include "reports/page/staging.h"
#include "reports/template.h"

#include <inttypes.h>
#include <string.h>

#define SIGNATURE "<!DOCTYPE html>\n<!-- A mislab report -->\n"

enum {
    PIXELS_PER_INCH = 92
};

/* The files of a figure, by extension, with the words that link to them. */
typedef struct {
    const char *extension;
    const char *link;
    const char *ending; /* near the end of a whole picture; null for what gnuplot does not write */
} file_kind;

typedef struct {
    const mis_page *page;
    mis_staging staging;
    file_kind kinds[5];
    size_t kind_count;
} writer;

static const char *file_name(writer *w, size_t figure, const char *extension)
{
    return mis_arena_format(&w->staging.arena, "%s.%s", w->page->figures[figure].stem, extension);
}

mis_status mis_page_prepare(const char *folder, mis_error *error)
{
    MIS_TRY(mis_gnuplot_find(error));
    MIS_TRY(mis_folder_prepare(folder, error));
    mis_buffer path = {0};
    mis_buffer_format(&path, "%s/index.html", folder);
    FILE *old = fopen(mis_buffer_text(&path), "r");
    mis_status status = path.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    mis_buffer_clear(&path);
    if (old != NULL) {
        char start[sizeof SIGNATURE - 1];
        if (fread(start, sizeof start, 1, old) != 1 ||
            memcmp(start, SIGNATURE, sizeof start) != 0) {
            status = MIS_FAIL(error, MIS_IO,
                              "%s/index.html is not a mislab report, so it is left alone; choose "
                              "another folder with --out",
                              folder);
        }
        fclose(old);
    }
    return status;
}

/* One gnuplot draws everything, since starting it costs more than a figure does. */
static mis_status draw(writer *w, mis_error *error)
{
    mis_buffer all = {0};
    mis_status status = MIS_OK;
    for (size_t k = 0; status == MIS_OK && k < w->page->figure_count; k++) {
        const mis_page_figure *figure = &w->page->figures[k];
        status = mis_staging_write(&w->staging, file_name(w, k, "gp"), &figure->script, error);
        if (status == MIS_OK) {
            status = mis_staging_write(&w->staging, file_name(w, k, "dat"), &figure->data, error);
        }
        for (size_t j = 0; j < w->kind_count && w->kinds[j].ending != NULL; j++) {
            mis_buffer_format(&all, "reset session\nplot_format = '%s'\nload '%s.gp'\n",
                              w->kinds[j].extension, figure->stem);
        }
    }
    if (status == MIS_OK && w->page->figure_count > 0) {
        status = mis_staging_write(&w->staging, "draw", &all, error);
        status = status == MIS_OK ? mis_gnuplot_run(w->staging.hidden, "draw", error) : status;
    }
    mis_buffer_clear(&all);
    return status;
}

/* gnuplot reports success on a full disk, so a picture's end is looked for. */
static mis_status read_picture(writer *w, size_t figure, const file_kind *kind, mis_buffer *picture,
                               mis_error *error)
{
    const char *name = file_name(w, figure, kind->extension);
    MIS_TRY(mis_staging_read(&w->staging, name, picture, error));
    const size_t length = strlen(kind->ending);
    for (size_t back = length; back <= picture->size && back < length + 16; back++) {
        if (memcmp(picture->bytes + picture->size - back, kind->ending, length) == 0) {
            return MIS_OK;
        }
    }
    return MIS_FAIL(error, MIS_IO, "gnuplot left %s unfinished in %s; is the disk full?", name,
                    w->staging.folder);
}

static void append_base64(mis_buffer *html, const mis_buffer *bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t start = 0, size = 0; start < bytes->size; start += size) {
        uint32_t bits = 0;
        char group[4] = {'=', '=', '=', '='};
        for (size = 0; size < 3 && start + size < bytes->size; size++) {
            bits |= (uint32_t)bytes->bytes[start + size] << (16 - 8 * size);
        }
        for (size_t k = 0; k <= size; k++) {
            group[k] = digits[bits >> (18 - 6 * k) & 63];
        }
        mis_buffer_append(html, group, sizeof group);
    }
}

/* As an image and not as inline SVG: a browser runs nothing inside an image. */
static mis_status append_figure(writer *w, size_t k, mis_buffer *html, mis_error *error)
{
    const mis_page_figure *figure = &w->page->figures[k];
    mis_buffer_format(
        html, "<figure style=\"width: %.0fpx\"><img alt=\"%s\" src=\"data:image/svg+xml;base64,",
        figure->width * PIXELS_PER_INCH, figure->stem);
    for (size_t j = 0; j < w->kind_count && w->kinds[j].ending != NULL; j++) {
        mis_buffer picture = {0};
        const mis_status status = read_picture(w, k, &w->kinds[j], &picture, error);
        if (j == 0) {
            append_base64(html, &picture);
        }
        mis_buffer_clear(&picture);
        MIS_TRY(status);
    }
    mis_buffer_format(html, "\">\n<figcaption>");
    mis_escape_append(html, MIS_ESCAPE_MARKUP, figure->caption);
    for (size_t j = 0; j < w->kind_count; j++) {
        mis_buffer_format(html, "%s <a href=\"figures/%s.%s\">%s</a>", j > 0 ? "," : "",
                          figure->stem, w->kinds[j].extension, w->kinds[j].link);
    }
    mis_buffer_format(html, "</figcaption></figure>\n");
    return MIS_OK;
}

static mis_status compose(writer *w, const mis_page_options *options, mis_buffer *html,
                          mis_error *error)
{
    mis_buffer_format(
        html, SIGNATURE
        "<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>");
    mis_escape_append(html, MIS_ESCAPE_MARKUP, w->page->title);
    mis_buffer_format(html, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>",
                      mis_template("page.css"));
    mis_escape_append(html, MIS_ESCAPE_MARKUP, w->page->title);
    mis_buffer_format(html, "</h1>\n<p class=\"about\">mislab %s, seed %" PRIu64 ": <code>",
                      mis_version(), options->seed);
    mis_escape_append(html, MIS_ESCAPE_MARKUP, options->command);
    mis_buffer_format(html, "</code></p>\n");

    const char *body = mis_buffer_text(&w->page->body);
    size_t position = 0;
    for (size_t k = 0; k < w->page->figure_count; k++) {
        mis_buffer_append(html, body + position, w->page->figures[k].position - position);
        position = w->page->figures[k].position;
        MIS_TRY(append_figure(w, k, html, error));
    }
    mis_buffer_format(html, "%s</body>\n</html>\n", body + position);
    return mis_staging_write(&w->staging, "index.html", html, error);
}

static mis_status write_staged(writer *w, const mis_page_options *options, mis_buffer *html,
                               mis_error *error)
{
    MIS_TRY(mis_staging_open(&w->staging, options->folder, error));
    MIS_TRY(draw(w, error));
    MIS_TRY(compose(w, options, html, error));
    for (size_t k = 0; k < w->page->figure_count; k++) {
        for (size_t j = 0; j < w->kind_count; j++) {
            MIS_TRY(mis_staging_publish(&w->staging, file_name(w, k, w->kinds[j].extension),
                                        "figures", error));
        }
    }
    return mis_staging_publish(&w->staging, "index.html", ".", error);
}

mis_status mis_page_write(const mis_page *page, const mis_page_options *options, mis_error *error)
{
    if (page->arena.failed || page->body.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_page_prepare(options->folder, error));
    writer w = {.page = page, .kinds = {{"svg", "SVG", "</svg>"}}, .kind_count = 1};
    if (options->png) {
        w.kinds[w.kind_count++] = (file_kind){"png", "PNG", "IEND"};
    }
    if (options->pdf) {
        w.kinds[w.kind_count++] = (file_kind){"pdf", "PDF", "%%EOF"};
    }
    w.kinds[w.kind_count++] = (file_kind){"dat", "data", NULL};
    w.kinds[w.kind_count++] = (file_kind){"gp", "script", NULL};

    mis_buffer html = {0};
    const mis_status status = write_staged(&w, options, &html, error);
    mis_buffer_clear(&html);
    mis_staging_close(&w.staging);
    return status;
}
