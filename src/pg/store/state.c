#include "pg/compat.h"

#include "pg/catalog/foreign.h"
#include "pg/catalog/rights.h"
#include "pg/store/state.h"

GraphState *
state_load(const GraphDef *def)
{
    GraphState *state = palloc(sizeof(GraphState));

    state->def = def;
    state->watch = watch_inspect(def);
    if (log_may_lack_entries())
        state->watch = watch_blinded(state->watch);
    state->last_epoch = log_last_epoch(def->id);
    state->images = images_list(def->id);
    return state;
}

const StoredImage *
state_graph_of_epoch(const GraphState *state, int64 epoch)
{
    ListCell *cell;

    foreach (cell, state->images)
    {
        const StoredImage *image = lfirst(cell);

        if (image->usable && image->method == NULL && image->epoch == epoch)
            return image;
    }
    return NULL;
}

const StoredImage *
state_image(const GraphState *state, const Method *method)
{
    for (int i = list_length(state->images) - 1; i >= 0; i--)
    {
        const StoredImage *image = list_nth(state->images, i);

        if (image->usable && image->method == method &&
            state_graph_of_epoch(state, image->epoch) != NULL)
            return image;
    }
    return NULL;
}

bool
state_has_outdated_format(const GraphState *state, const Method *method)
{
    ListCell *cell;

    foreach (cell, state->images)
    {
        const StoredImage *image = lfirst(cell);

        if (!image->usable && image->method == method)
            return state_image(state, method) == NULL;
    }
    return false;
}

const StoredImage *
state_image_by_id(const GraphState *state, const pg_uuid_t *id)
{
    ListCell *cell;

    foreach (cell, state->images)
    {
        if (memcmp(&((StoredImage *) lfirst(cell))->id, id, UUID_LEN) == 0)
            return lfirst(cell);
    }
    return NULL;
}

bool
state_is_watched_since(const GraphState *state, const StoredImage *image)
{
    return state->watch.state == WATCH_COMPLETE && image->signature == state->watch.signature;
}

bool
state_is_current(const GraphState *state, const StoredImage *image)
{
    return image != NULL && state_is_watched_since(state, image) &&
           image->epoch >= state->last_epoch;
}

/* An image with another signature may have been read through a mapping that showed more. */
bool
state_is_open_to_user(const GraphState *state)
{
    bool is_doubtful = false;

    for (int i = 0; state->watch.is_partial && i < list_length(state->images); i++)
        is_doubtful |= !state_is_watched_since(state, list_nth(state->images, i));
    for_each_table (part, state->def)
    {
        if (is_doubtful && foreign_is_read(part) && !rights_owns_graph(part))
            return false;
    }
    return rights_sees_all_rows(state->def);
}
