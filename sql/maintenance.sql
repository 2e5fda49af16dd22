-- What an administrator may do to byway's own tables.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_graph_with('g', 'roads', '{ch, cch}');

CREATE VIEW own_tables AS
SELECT oid::regclass AS name,
       (SELECT indexrelid::regclass FROM pg_index WHERE indrelid = c.oid AND indisprimary) AS key
FROM pg_class AS c WHERE relnamespace = 'byway'::regnamespace AND relkind = 'r' ORDER BY relname;

-- Each command meets a pending change, and is followed by another.
CREATE PROCEDURE lower_chord() LANGUAGE sql AS $$
    UPDATE roads SET cost = least(cost, 30) - 1 WHERE id = 5
$$;
CALL lower_chord();
\set ECHO none
SELECT format('REINDEX TABLE %s', name) FROM own_tables \gexec
CALL lower_chord();
SELECT format('REINDEX TABLE CONCURRENTLY %s', name) FROM own_tables \gexec
CALL lower_chord();
SELECT format('VACUUM FULL %s', name) FROM own_tables \gexec
CALL lower_chord();
SELECT format('CLUSTER %s USING %I', name, relname) FROM own_tables JOIN pg_class ON oid = key \gexec
SELECT format('ALTER TABLE %s SET WITHOUT CLUSTER', name) FROM own_tables \gexec
\set ECHO all
CALL lower_chord();
SELECT * FROM ask('g', 1, 4);
SELECT * FROM probe('g');
CALL rebuild('g');
SELECT * FROM byway.verify('g');

-- Indexes of every shape get all rows: new, sealed and collapsed log entries, images and chunks.
CREATE INDEX regress_plain ON byway._change (xid, epoch);
CREATE INDEX regress_expression ON byway._change ((length(edges) + graph));
CREATE INDEX regress_partial ON byway._change (number) WHERE edges IS NOT NULL;
CREATE INDEX regress_summary ON byway._change USING brin (epoch);
CREATE INDEX regress_chunks ON byway._chunk ((length(data)));
CREATE INDEX regress_images ON byway._image (upper(method)) WHERE bytes > 0;

-- So do triggers after a row, by which some tools copy a table while it is in use.
CREATE TABLE copied (LIKE byway._change);
CREATE FUNCTION copy_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM regress.copied WHERE (xid, number) = (OLD.xid, OLD.number);
    INSERT INTO regress.copied SELECT NEW.* WHERE TG_OP <> 'DELETE';
    RETURN NULL;
END
$$;
CREATE TRIGGER regress_copy AFTER INSERT OR UPDATE OR DELETE ON byway._change
FOR EACH ROW EXECUTE FUNCTION copy_change();

CREATE EXTENSION amcheck SCHEMA regress;
CREATE FUNCTION audit(OUT entries bigint, OUT by_summary bigint, OUT is_copied boolean,
                      OUT sound_indexes bigint)
LANGUAGE sql SET enable_seqscan = off SET enable_indexscan = off AS $$
    SELECT (SELECT count(*) FROM byway._change),
           (SELECT count(*) FROM byway._change WHERE epoch > 0),
           ARRAY(SELECT c::text FROM copied AS c ORDER BY 1) =
           ARRAY(SELECT c::text FROM byway._change AS c ORDER BY 1),
           (SELECT count(bt_index_check(c.oid, heapallindexed => true))
            FROM pg_class AS c JOIN pg_am ON pg_am.oid = relam
            WHERE relname ~ '^regress_' AND amname = 'btree')
$$;

CALL lower_chord();
CALL lower_chord();
SELECT * FROM audit();
SELECT count(*) FROM byway.reindex('g', 'cch', background => false);
SELECT * FROM audit();
BEGIN;
SET LOCAL byway.bulk_rows = 2;
UPDATE roads SET cost = cost + 1;
COMMIT;
SELECT * FROM audit();
SELECT * FROM probe('g');
CALL rebuild('g');
SELECT * FROM audit();
SELECT check_routes('g', '{ch, cch}');

DROP INDEX byway.regress_plain, byway.regress_expression, byway.regress_partial,
           byway.regress_summary, byway.regress_chunks, byway.regress_images;

-- These would make the log lose entries.
ALTER TABLE byway._change SET UNLOGGED; \echo :SQLSTATE
ALTER TABLE byway._change ALTER number TYPE bigint USING number + 0; \echo :SQLSTATE

\i sql/include/teardown.sql
