-- Damages the chunks of a method's image, or with '' of the graph's, in a way that the seed decides.
-- There must be one graph. Returns what it has done.
CREATE FUNCTION damage_image(method text, seed integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    image byway._image;
    chunk byway._chunk;
    kind text := (ARRAY['header', 'bit', 'run', 'cut', 'grow', 'lose', 'move'])[1 + seed % 7];
    at integer;
BEGIN
    PERFORM setseed(1.0 / seed);
    SELECT * INTO STRICT image FROM byway._image AS i WHERE i.method = damage_image.method;
    SELECT * INTO STRICT chunk
    FROM (SELECT * FROM byway._chunk WHERE part IN (image.id, image.topology)
          ORDER BY part <> image.id, number) AS chunks
    ORDER BY CASE WHEN kind IN ('header', 'move') THEN number ELSE 0 END, random()
    LIMIT 1;
    at := floor(random() * CASE kind WHEN 'header' THEN 64 ELSE greatest(length(chunk.data) - 8, 0) END);

    DELETE FROM byway._chunk WHERE (part, number) = (chunk.part, chunk.number);
    INSERT INTO byway._chunk
    SELECT chunk.part, chunk.number, CASE kind
        WHEN 'run' THEN overlay(chunk.data PLACING int8send(hashint8extended(seed, 0)) FROM at + 1)
        WHEN 'cut' THEN substr(chunk.data, 1, at)
        WHEN 'grow' THEN chunk.data || '\x00'
        WHEN 'move' THEN substr(chunk.data, at + 2) || substr(chunk.data, 1, at + 1)
        ELSE set_byte(chunk.data, at, get_byte(chunk.data, at) # (1 << seed % 8))
    END
    WHERE kind <> 'lose';
    RETURN format('%s at %s of chunk %s', kind, at, chunk.number);
END
$$;
