#include "d3d/labels/pix.h"
#include "d3d/labels/formatter.h"

/* The fields of the first word. */
enum {
    TYPE_SHIFT = 10,
    TYPE_MASK = 0x3ff,
    TYPE_BEGIN = 1,
    TYPE_PLAIN_BEGIN = 2,
    TYPE_MARKER = 7,
    TYPE_PLAIN_MARKER = 8,

    V2_SIZE_MASK = 0x7f, /* It counts words. The largest value also stands for any more. */
    V2_TYPE_SHIFT = 7,
    V2_TYPE_MASK = 0x1f,
    V2_TYPE_BEGIN = 1,
    V2_TYPE_MARKER = 2,
    V2_FLAGS_SHIFT = 12,
    V2_HAS_CONTEXT = 0x01,
    V2_IS_NARROW = 0x02,
    V2_HAS_COLOR = 0xf0, /* Any other value of these bits is an index, for which PIX picks. */

    LARGEST_COLOR_INDEX = 0xff,
};

typedef struct Event {
    uint64_t color;
    Text format;
    bool is_plain; /* The format is the text itself. */
    Bytes arguments;
} Event;

static bool read_blob(Bytes data, Event *event) {
    uint64_t head;
    if (!bytes_take(&data, &head, sizeof head) ||
        !bytes_take(&data, &event->color, sizeof event->color))
        return false;
    uint64_t type = head >> TYPE_SHIFT & TYPE_MASK;
    event->is_plain = type == TYPE_PLAIN_BEGIN || type == TYPE_PLAIN_MARKER;
    event->arguments = data;
    return (event->is_plain || type == TYPE_BEGIN || type == TYPE_MARKER) &&
           blob_take_string(&event->arguments, &event->format);
}

static bool read_blob_version_2(Bytes data, Event *event) {
    uint64_t head;
    uint64_t context;
    if (!bytes_take(&data, &head, sizeof head))
        return false;
    size_t words = (size_t)(head & V2_SIZE_MASK);
    if (words && words < V2_SIZE_MASK && (words - 1) * sizeof head < data.size)
        data.size = (words - 1) * sizeof head;
    uint64_t type = head >> V2_TYPE_SHIFT & V2_TYPE_MASK;
    uint64_t flags = head >> V2_FLAGS_SHIFT;
    if ((type != V2_TYPE_BEGIN && type != V2_TYPE_MARKER) ||
        ((flags & V2_HAS_COLOR) == V2_HAS_COLOR &&
         !bytes_take(&data, &event->color, sizeof event->color)) ||
        (flags & V2_HAS_CONTEXT && !bytes_take(&data, &context, sizeof context)))
        return false;
    blob_take_text(&data, flags & V2_IS_NARROW, &event->format);
    event->arguments = data;
    return true;
}

uint32_t pix_decode(uint32_t metadata, Bytes data, Text *text) {
    if (metadata == PIX_WIDE_TEXT || metadata == PIX_NARROW_TEXT) {
        (metadata == PIX_WIDE_TEXT ? blob_append_wide : blob_append_narrow)(text, data);
        return 0;
    }
    Event event = {0};
    bool is_known = (metadata == PIX_BLOB && read_blob(data, &event)) ||
                    (metadata == PIX_BLOB_VERSION_2 && read_blob_version_2(data, &event));
    if (!is_known)
        text_append_string(text, "(binary event)");
    else if (event.is_plain)
        text_append(text, event.format.bytes, event.format.length);
    else
        formatter_apply(text, text_string(&event.format), event.arguments);
    text->failed |= event.format.failed;
    text_free(&event.format);
    uint32_t color = (uint32_t)event.color;
    return is_known && color > LARGEST_COLOR_INDEX ? color | 0xff000000 : 0;
}
