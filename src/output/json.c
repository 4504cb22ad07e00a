#include "output/json.h"

#include <math.h>

enum { REPLACEMENT = 0xFFFD };

/* Decodes the character at `*text`, and moves past it. */
static unsigned take_character(const unsigned char **text) {
    static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned lead = *(*text)++;
    if (lead < 0x80) {
        return lead;
    }
    if (lead < 0xC0 || lead >= 0xF8) {
        return REPLACEMENT;
    }
    const int more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    unsigned character = lead & (0x3FU >> more);
    for (int i = 0; i < more; i++) {
        if ((**text & 0xC0) != 0x80) {
            return REPLACEMENT;
        }
        character = character << 6 | (*(*text)++ & 0x3F);
    }
    const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    return character < least[more] || character > 0x10FFFF || surrogate ? REPLACEMENT : character;
}

/* More than JSON demands: YAML readers, which take JSON too, refuse or fold the rest of these. */
static bool needs_code(unsigned character) {
    return character < 0x20 || (character >= 0x7F && character < 0xA0) || character == 0x2028 ||
           character == 0x2029 || character == 0xFEFF || (character >= REPLACEMENT && character <= 0xFFFF);
}

void ldd_json_text(ldd_file *file, const char *text) {
    if (!text) {
        ldd_file_text(file, "null");
        return;
    }
    ldd_file_text(file, "\"");
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        const unsigned char *start = next;
        const unsigned character = take_character(&next);
        if (needs_code(character)) {
            ldd_file_print(file, "\\u%04x", character);
            continue;
        }
        if (character == '"' || character == '\\') {
            ldd_file_text(file, "\\");
        }
        ldd_file_write(file, start, (size_t)(next - start));
    }
    ldd_file_text(file, "\"");
}

void ldd_json_number(ldd_file *file, double number, int digits) {
    if (isfinite(number)) {
        ldd_file_number(file, number, digits);
    } else {
        ldd_file_text(file, "null");
    }
}
