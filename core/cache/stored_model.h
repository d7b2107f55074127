/* The share of a model that a numbering can express. */
#ifndef DECORUM_CACHE_STORED_MODEL_H
#define DECORUM_CACHE_STORED_MODEL_H

#include "cache/bytes.h"
#include "cache/numbering.h"
#include "model/model.h"

/* Only the sorts in `confined` keep their sizes. */
void write_model(Model *model, Numbering *numbering, const Map *confined, Text *bytes);

/* The sizes of all shares come first, since values depend on them. Whatever the bytes and the
 * numbering are, the result is a model: what does not fit is left out. */
void read_sizes(Model *model, Numbering *numbering, Cursor bytes);
void read_model(Model *model, Numbering *numbering, Cursor bytes);

#endif
