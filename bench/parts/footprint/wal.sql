-- The WAL of a refresh of cch, after a change of costs alone.

SELECT byway.drop_index('roads', 'ch'), byway.alter_graph('roads', auto_refresh => false);
ALTER TABLE edges SET (autovacuum_enabled = false);
UPDATE edges SET cost = cost + 1 + id % 7 WHERE id % 20 = 0;
VACUUM;

SELECT pg_current_wal_insert_lsn() AS before \gset
SELECT byway.alter_graph('roads', auto_refresh => true);
SELECT byway.wait('roads');
SELECT bench.record('WAL of a refresh of cch', (pg_current_wal_insert_lsn() - :'before')::float8, 'bytes');
