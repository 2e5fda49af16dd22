-- For stress.sql: changes to the definition of the edge table, which the keeper makes in turn.

CREATE FUNCTION is_partitioned() RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT relkind = 'p' FROM pg_class WHERE oid = 'roads'::regclass);

-- Writers are kept out by their advisory lock, so that nobody can deadlock.
CREATE PROCEDURE lock_roads() LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(1);
    LOCK TABLE roads;
END
$$;

-- Cheap shortcuts, which no wrong answer can overlook
CREATE PROCEDURE fill_guest() LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO guest (key, id, source, target, cost, reverse_cost)
    SELECT -nextval('roads_key_seq'), draw(1, 400), draw(1, 144), draw(1, 144), 0.25, 0.25
    FROM generate_series(1, 5);
END
$$;

-- A partition or child comes, with rows or without, takes a write and goes.  If it stays a while,
-- workers give it triggers and store graphs that have its rows.
CREATE PROCEDURE have_guest(is_full boolean, stays boolean) LANGUAGE plpgsql AS $$
BEGIN
    CALL lock_roads();
    CREATE TABLE guest (LIKE roads INCLUDING GENERATED);
    IF is_full THEN
        CALL fill_guest();
    END IF;
    EXECUTE CASE WHEN is_partitioned()
                 THEN 'ALTER TABLE roads ATTACH PARTITION guest FOR VALUES FROM (MINVALUE) TO (0)'
                 ELSE 'ALTER TABLE guest INHERIT roads' END;
    IF stays THEN
        COMMIT;
        PERFORM pg_sleep(0.15);
        CALL lock_roads();
    END IF;
    CALL fill_guest();
    DROP TABLE guest;
END
$$;

CREATE FUNCTION for_each_trigger(command text) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT string_agg(format(command, tgrelid::regclass, tgname), ';')
    FROM pg_trigger JOIN pg_class AS c ON c.oid = tgrelid
    WHERE tgname ~ '^byway_' AND relkind = 'r'
$$;

CREATE PROCEDURE change_definition(turn integer) LANGUAGE plpgsql AS $$
DECLARE
    kinds text[] := '{passing guest, triggers, staying guest, view, unlogged, full guest, rewrite}';
    kind text := kinds[1 + turn % cardinality(kinds)];
    leaf text := CASE WHEN is_partitioned() THEN 'late_roads' ELSE 'roads' END;
BEGIN
    -- A snapshot from before such a rewrite would find the table empty.
    IF kind IN ('unlogged', 'rewrite') THEN
        PERFORM pg_advisory_xact_lock(2);
    END IF;
    CALL lock_roads();

    CASE kind
    WHEN 'passing guest', 'staying guest', 'full guest' THEN
        CALL have_guest(kind = 'full guest', kind <> 'passing guest');
    WHEN 'triggers' THEN
        EXECUTE for_each_trigger('ALTER TABLE %s DISABLE TRIGGER %I');
        PERFORM write(10);
        EXECUTE for_each_trigger('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I');
    WHEN 'view' THEN
        CREATE OR REPLACE VIEW shown AS SELECT * FROM unnest(NULL::roads[]);
        PERFORM write(10);
        CREATE OR REPLACE VIEW shown AS TABLE roads;
    WHEN 'unlogged' THEN
        EXECUTE format('ALTER TABLE %s SET UNLOGGED', leaf);
        PERFORM write(10);
        EXECUTE format('ALTER TABLE %s SET LOGGED', leaf);
    WHEN 'rewrite' THEN
        ALTER TABLE roads ADD noise float8 DEFAULT random();
        ALTER TABLE roads DROP noise;
    END CASE;
    INSERT INTO events VALUES ('keeper', kind);
    COMMIT;
END
$$;
