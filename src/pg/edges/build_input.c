#include "pg/compat.h"

#include "engine/graph/expansion.h"
#include "pg/catalog/options.h"
#include "pg/edges/build_input.h"
#include "pg/edges/coordinates.h"

/* An option's vertices become a state at each, and those that have none drop out. */
static void
translate_list(const StateSpace *space, BuildInput *input, int option)
{
    int64_t *ids = palloc(input->options[option] * sizeof(int64_t));
    int64 count = 0;

    for (int64 i = 0; i < input->options[option]; i++)
    {
        Vertex vertex = graph_find_vertex(&space->roads, input->lists[option][i]);

        if (vertex != NO_VERTEX && state_near(space, vertex) != NO_VERTEX)
            ids[count++] = space->states.vertex_ids[state_near(space, vertex)];
    }
    input->lists[option] = ids;
    input->options[option] = count;
}

void
build_input_complete(const GraphDef *def, const Method *method, const StateSpace *space,
                     ScanPurpose purpose, ServerTask *task, BuildInput *input)
{
    input->graph = &space->states;
    options_check_objection(def, method, input);
    if (method_needs_points(method, input))
        input->points = coordinates_read(def, purpose, &space->roads, task);
    if (!states_have_turns(space))
        return;

    input->space = space;
    if (input->points != NULL)
        input->points = expansion_points(&task->task, space, input->points);
    for (int option = 0; option < method->option_count; option++)
    {
        if (input->lists[option] != NULL)
            translate_list(space, input, option);
    }
    server_task_check(task, def->name);
}
