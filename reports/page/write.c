/* Drawing a page's figures, and putting the report in its folder. */
#include "reports/page/page.h"

#include "base/file.h"
#include "reports/page/staging.h"
#include "reports/plot/gnuplot.h"
#include "reports/template.h"

#include <inttypes.h>
#include <string.h>

#define SIGNATURE "<!DOCTYPE html>\n<!-- A mislab report -->\n"

enum {
    PIXELS_PER_INCH = 98,
    LEAST_CONTENTS = 4, /* a page with fewer headings has no contents */
    MOST_KINDS = 7
};

/* One of a figure's files. */
typedef struct {
    const char *suffix;
    const char *link;   /* the word that links to it, or null */
    const char *ending; /* near the end of a whole picture; null for what gnuplot does not write */
    const char *format; /* the plot_format that draws it, or null */
} file_kind;

typedef struct {
    const mis_page *page;
    mis_staging staging;
    file_kind kinds[MOST_KINDS];
    size_t kind_count;
} writer;

static const char *file_name(writer *w, size_t figure, const char *suffix)
{
    return mis_arena_format(&w->staging.arena, "%s%s", w->page->figures[figure].stem, suffix);
}

/* What a reader is linked to is always STEM.EXTENSION. */
static const char *public_name(writer *w, size_t figure, const file_kind *kind)
{
    return file_name(w, figure, kind->link != NULL ? strchr(kind->suffix, '.') : kind->suffix);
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

/* One gnuplot draws everything, since starting it costs more than a figure does. For LaTeX it
 * writes a PDF without text beside the .tex file, so these take a stem of their own at first. */
static mis_status draw(writer *w, mis_error *error)
{
    mis_buffer all = {0};
    mis_status status = MIS_OK;
    for (size_t k = 0; status == MIS_OK && k < w->page->figure_count; k++) {
        const mis_page_figure *figure = &w->page->figures[k];
        status =
            mis_staging_write(&w->staging, file_name(w, k, ".gp"), &figure->drawing.script, error);
        if (status == MIS_OK) {
            status = mis_staging_write(&w->staging, file_name(w, k, ".dat"), &figure->drawing.data,
                                       error);
        }
        for (size_t j = 0; j < w->kind_count && w->kinds[j].format != NULL; j++) {
            const char *suffix = w->kinds[j].suffix;
            mis_buffer_format(
                &all, "reset session\nplot_format = '%s'\nstem = '%s%.*s'\nload '%s.gp'\n",
                w->kinds[j].format, figure->stem, (int)strcspn(suffix, "."), suffix, figure->stem);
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
    const char *name = file_name(w, figure, kind->suffix);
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
        figure->width * PIXELS_PER_INCH,
        mis_escape_text(&w->staging.arena, MIS_ESCAPE_MARKUP, figure->drawing.alternative));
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
        if (w->kinds[j].link != NULL) {
            mis_buffer_format(html, "%s <a href=\"figures/%s\">%s</a>", j > 0 ? "," : "",
                              public_name(w, k, &w->kinds[j]), w->kinds[j].link);
        }
    }
    mis_buffer_format(html, "</figcaption></figure>\n");
    return MIS_OK;
}

/* The sections, by the names that their headings begin with, and then all their parts, folded away.
 */
static void append_contents(const mis_page *page, mis_buffer *html)
{
    size_t parts = 0;
    mis_buffer_format(html, "<nav aria-label=\"Contents\">Contents: ");
    for (size_t pass = 0; pass < 2 && (pass == 0 || parts > 0); pass++) {
        mis_buffer_format(html, "%s", pass > 0 ? "<details><summary>In full</summary>" : "");
        for (const mis_page_section *at = page->sections; at < page->sections + page->section_count;
             at++) {
            parts += at->level > 2;
            if (pass > 0 || at->level == 2) {
                mis_buffer_format(html, "<a href=\"#%s\"%s>%.*s</a>\n", at->anchor,
                                  at->level == 2 ? " class=\"section\"" : "",
                                  (int)strcspn(at->text, pass == 0 ? ":" : ""), at->text);
            }
        }
    }
    mis_buffer_format(html, "%s</nav>\n", parts > 0 ? "</details>" : "");
}

static mis_status compose(writer *w, mis_buffer *html, mis_error *error)
{
    static const char *const tones[] = {"", " good", " doubtful", " bad"};
    const mis_page_options *options = &w->page->options;
    mis_buffer_format(
        html, SIGNATURE
        "<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>");
    mis_escape_append(html, MIS_ESCAPE_MARKUP, w->page->title);
    mis_buffer_format(html, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>",
                      mis_template("page.css"));
    mis_escape_append(html, MIS_ESCAPE_MARKUP, w->page->title);
    mis_buffer_format(html, "</h1>\n");
    if (w->page->answer != NULL) {
        mis_buffer_format(html, "<p class=\"answer%s\">%s</p>\n", tones[w->page->tone],
                          mis_escape_text(&w->staging.arena, MIS_ESCAPE_MARKUP, w->page->answer));
    }
    mis_buffer_format(html, "<p class=\"about\">mislab %s, seed %" PRIu64 ": <code>", mis_version(),
                      options->seed);
    mis_escape_append(html, MIS_ESCAPE_MARKUP, options->command);
    mis_buffer_format(html, "</code></p>\n");
    if (w->page->section_count >= LEAST_CONTENTS) {
        append_contents(w->page, html);
    }

    const char *body = mis_buffer_text(&w->page->body);
    size_t position = 0;
    for (size_t k = 0; k < w->page->figure_count; k++) {
        mis_buffer_append(html, body + position, w->page->figures[k].position - position);
        position = w->page->figures[k].position;
        MIS_TRY(append_figure(w, k, html, error));
    }
    mis_buffer_format(html, "%s</body>\n</html>\n", body + position);
    html->failed |= w->staging.arena.failed;
    return mis_staging_write(&w->staging, "index.html", html, error);
}

static mis_status write_staged(writer *w, mis_buffer *html, mis_error *error)
{
    MIS_TRY(mis_staging_open(&w->staging, w->page->options.folder, error));
    MIS_TRY(draw(w, error));
    MIS_TRY(compose(w, html, error));
    for (size_t k = 0; k < w->page->figure_count; k++) {
        for (const file_kind *kind = w->kinds; kind < w->kinds + w->kind_count; kind++) {
            MIS_TRY(mis_staging_publish(&w->staging, file_name(w, k, kind->suffix), "figures",
                                        public_name(w, k, kind), error));
        }
    }
    return mis_staging_publish(&w->staging, "index.html", ".", "index.html", error);
}

mis_status mis_page_write(const mis_page *page, mis_error *error)
{
    const mis_page_options *options = &page->options;
    if (page->arena.failed || page->body.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_page_prepare(options->folder, error));
    writer w = {.page = page, .kinds = {{".svg", "SVG", "</svg>", "svg"}}, .kind_count = 1};
    if (options->png) {
        w.kinds[w.kind_count++] = (file_kind){".png", "PNG", "IEND", "png"};
    }
    if (options->pdf) {
        w.kinds[w.kind_count++] = (file_kind){".pdf", "PDF", "%%EOF", "pdf"};
    }
    if (options->tex) {
        w.kinds[w.kind_count++] = (file_kind){"-tex.tex", "LaTeX", "\\endgroup", "tex"};
        w.kinds[w.kind_count++] = (file_kind){"-tex.pdf", NULL, "%%EOF", NULL};
    }
    w.kinds[w.kind_count++] = (file_kind){".dat", "data", NULL, NULL};
    w.kinds[w.kind_count++] = (file_kind){".gp", "script", NULL, NULL};

    mis_buffer html = {0};
    const mis_status status = write_staged(&w, &html, error);
    mis_buffer_clear(&html);
    mis_staging_close(&w.staging);
    return status;
}
