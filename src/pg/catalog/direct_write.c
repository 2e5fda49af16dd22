#include "pg/compat.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "executor/executor.h"

#include "pg/catalog/direct_write.h"

/* Switches off the triggers of foreign keys in this copy.  True if others fire after a row. */
static bool
choose_triggers(TriggerDesc *triggers)
{
    bool has_others = false;

    for (int i = 0; triggers != NULL && i < triggers->numtriggers; i++)
    {
        Trigger *trigger = &triggers->triggers[i];

        if (trigger->tgisinternal)
            trigger->tgenabled = TRIGGER_DISABLED;
        else
            has_others |= TRIGGER_FOR_ROW(trigger->tgtype) && TRIGGER_FOR_AFTER(trigger->tgtype);
    }
    return has_others;
}

DirectWriter
direct_write_begin(const char *table)
{
    Relation relation = table_open(catalog_lock_relation(table, RowExclusiveLock), NoLock);
    DirectWriter writer = {.estate = CreateExecutorState()};
    MemoryContext caller_context = MemoryContextSwitchTo(writer.estate->es_query_cxt);

    writer.target = makeNode(ResultRelInfo);
    InitResultRelInfo(writer.target, relation, 0, NULL, 0);
    ExecOpenIndices(writer.target, false);
    writer.slot = ExecInitExtraTupleSlot(writer.estate, RelationGetDescr(relation),
                                         table_slot_callbacks(relation));
    writer.has_triggers = choose_triggers(writer.target->ri_TrigDesc);
    MemoryContextSwitchTo(caller_context);

    if (writer.has_triggers)
        AfterTriggerBeginQuery();
    return writer;
}

static void
fill_slot(const DirectWriter *writer, const Datum *values, const bool *nulls, int count)
{
    TupleTableSlot *slot = ExecClearTuple(writer->slot);

    ResetPerTupleExprContext(writer->estate);
    for (int i = 0; i < slot->tts_tupleDescriptor->natts; i++)
    {
        slot->tts_values[i] = i < count ? values[i] : 0;
        slot->tts_isnull[i] = i >= count || (nulls != NULL && nulls[i]);
    }
    ExecStoreVirtualTuple(slot);
}

static void
insert_index_entries(const DirectWriter *writer, bool is_update, bool only_summarizing)
{
#if PG_VERSION_NUM >= 160000
    ExecInsertIndexTuples(writer->target, writer->slot, writer->estate, is_update, false, NULL, NIL,
                          only_summarizing);
#else
    (void) only_summarizing;
    ExecInsertIndexTuples(writer->target, writer->slot, writer->estate, is_update, false, NULL,
                          NIL);
#endif
}

void
direct_write_insert(DirectWriter *writer, const Datum *values, const bool *nulls, int count,
                    CommandId command)
{
    fill_slot(writer, values, nulls, count);
    table_tuple_insert(writer->target->ri_RelationDesc, writer->slot, command, 0, NULL);
    insert_index_entries(writer, false, false);
    if (writer->has_triggers)
        ExecARInsertTriggers(writer->estate, writer->target, writer->slot, NIL, NULL);
}

void
direct_write_update(DirectWriter *writer, const CatalogScan *scan)
{
    ItemPointer row = &scan->tuple->t_self;
    Relation table = writer->target->ri_RelationDesc;
#if PG_VERSION_NUM >= 160000
    TU_UpdateIndexes indexes;

    fill_slot(writer, scan->values, scan->nulls, CATALOG_MAX_COLUMNS);
    simple_table_tuple_update(table, row, writer->slot, InvalidSnapshot, &indexes);
    if (indexes != TU_None)
        insert_index_entries(writer, true, indexes == TU_Summarizing);
#else
    bool needs_entries;

    fill_slot(writer, scan->values, scan->nulls, CATALOG_MAX_COLUMNS);
    simple_table_tuple_update(table, row, writer->slot, InvalidSnapshot, &needs_entries);
    if (needs_entries)
        insert_index_entries(writer, true, false);
#endif
    if (writer->has_triggers)
        ExecARUpdateTriggers(writer->estate, writer->target, NULL, NULL, row, NULL, writer->slot,
                             NIL, NULL, false);
}

void
direct_write_delete(DirectWriter *writer, const CatalogScan *scan)
{
    ItemPointer row = &scan->tuple->t_self;

    simple_table_tuple_delete(writer->target->ri_RelationDesc, row, InvalidSnapshot);
    if (writer->has_triggers)
        ExecARDeleteTriggers(writer->estate, writer->target, row, NULL, NULL, false);
}

void
direct_write_end(DirectWriter *writer)
{
    if (writer->has_triggers)
        AfterTriggerEndQuery(writer->estate);
    ExecResetTupleTable(writer->estate->es_tupleTable, false);
    ExecCloseResultRelations(writer->estate);
    ExecCloseIndices(writer->target);
    table_close(writer->target->ri_RelationDesc, NoLock);
    FreeExecutorState(writer->estate);
}
