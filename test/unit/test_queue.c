/*
 * The frontier's priority queue against an array that is searched from end to end.
 */
#include "engine/search/frontier.h"
#include "harness.h"
#include "host.h"
#include "random.h"

/* Enough for five levels of the heap */
#define MAX_SIZE 200
#define OPERATIONS 2000

typedef struct Model
{
    uint32_t size;
    Cost keys[MAX_SIZE];
    bool queued[MAX_SIZE];
} Model;

static void
model_clear(Model *model)
{
    for (Vertex v = 0; v < model->size; v++)
    {
        model->keys[v] = INFINITE_COST;
        model->queued[v] = false;
    }
}

static Cost
model_radius(const Model *model)
{
    Cost least = INFINITE_COST;

    for (Vertex v = 0; v < model->size; v++)
    {
        if (model->queued[v] && model->keys[v] < least)
            least = model->keys[v];
    }
    return least;
}

static void
settle(Frontier *frontier, Model *model)
{
    Vertex vertex = frontier_settle(frontier);

    CHECK(model->queued[vertex] && model->keys[vertex] == model_radius(model));
    model->queued[vertex] = false;
}

/* Relaxing can only lower a key; setting moves it either way.  Keys tie, and may be negative. */
static void
offer(Frontier *frontier, Model *model, Random *random)
{
    Vertex vertex = random_below(random, model->size);
    Cost key = random_below(random, 2 * model->size) / 2.0 - 3;
    bool sets = random_one_in(random, 2);

    if (sets)
        frontier_set_key(frontier, vertex, key);
    else
        frontier_relax(frontier, vertex, key, NO_VERTEX);

    if (sets || key < model->keys[vertex])
    {
        model->keys[vertex] = key;
        model->queued[vertex] = true;
    }
    CHECK(frontier_cost(frontier, vertex) == model->keys[vertex]);
}

static void
exercise(Frontier *frontier, Model *model, Random *random)
{
    model_clear(model);
    for (int i = 0; i < OPERATIONS; i++)
    {
        if (frontier->queue_size > 0 && random_one_in(random, 4))
            settle(frontier, model);
        else
            offer(frontier, model, random);
        CHECK(frontier_radius(frontier) == model_radius(model));
    }
}

TEST(the_queue_yields_the_least_key)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        Model model = {.size = 1 + random_below(&random, MAX_SIZE)};
        Frontier frontier;
        TestHost host;

        host_begin(&host, SIZE_MAX);
        CHECK(frontier_init(&frontier, &host.task, model.size));
        exercise(&frontier, &model, &random);

        frontier_clear(&frontier);
        exercise(&frontier, &model, &random);
        while (frontier.queue_size > 0)
            settle(&frontier, &model);
        CHECK(isinf(model_radius(&model)));
        host_end(&host);
    }
}
