-- Gates that hold a build in one of its phases for as long as a session has the advisory lock
-- hashtext(phase). Those for storing and publishing come last in their transactions, when the chunks
-- and the cache file have been written.

-- A view that calls this with 'reading' has a gate in that phase.
CREATE FUNCTION pass_gate(phase text, value integer = 0) RETURNS integer
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    PERFORM pg_advisory_xact_lock_shared(hashtext(phase));
    RETURN value;
END
$$;

CREATE FUNCTION gate_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.stored_graph IS DISTINCT FROM OLD.stored_graph THEN
        PERFORM public.pass_gate('storing');
        -- The next gate is in a report of progress, and one is due only after so long.
        IF NOT pg_try_advisory_xact_lock_shared(hashtext('computing')) THEN
            PERFORM pg_sleep(0.21);
        END IF;
    ELSIF NEW.state = 'running' AND NEW.phase <> 'reading the table' THEN
        PERFORM public.pass_gate('computing');
    ELSIF NEW.state = 'done' THEN
        PERFORM public.pass_gate('publishing');
    END IF;
    RETURN NULL;
END
$$;

CREATE TRIGGER gate AFTER UPDATE ON byway._job FOR EACH ROW EXECUTE FUNCTION gate_job();
