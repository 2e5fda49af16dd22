-- A role gets the rows of a foreign table that its own user mapping shows, wherever the table is.
\i sql/include/setup.sql
\set VERBOSITY terse

CREATE ROLE regress_owner;
CREATE ROLE regress_driver;
CREATE ROLE regress_stranger;
CREATE ROLE regress_deputy IN ROLE regress_owner;
GRANT CREATE ON SCHEMA regress TO regress_owner;

-- The foreign server is this one, and its view shows each role other rows.
CREATE EXTENSION postgres_fdw SCHEMA regress;
SELECT current_database() AS database, current_setting('port') AS port,
       coalesce(host(inet_server_addr()),
                split_part(current_setting('unix_socket_directories'), ',', 1)) AS host \gset
CREATE SERVER regress_self FOREIGN DATA WRAPPER postgres_fdw
OPTIONS (host :'host', port :'port', dbname :'database');

CREATE ROLE regress_sees_all LOGIN;
CREATE ROLE regress_sees_less LOGIN;
CREATE VIEW ferries AS
SELECT * FROM unnest(ARRAY[(106, 1, 4, 20, -1), (107, 1, 4, 1, -1)]::edge[])
WHERE id = 106 OR current_user = 'regress_sees_all';
GRANT SELECT ON ferries TO PUBLIC;
CREATE USER MAPPING FOR regress_owner SERVER regress_self
OPTIONS (user 'regress_sees_all', password_required 'false');
CREATE USER MAPPING FOR regress_driver SERVER regress_self
OPTIONS (user 'regress_sees_less', password_required 'false');
CREATE USER MAPPING FOR regress_deputy SERVER regress_self
OPTIONS (user 'regress_sees_less', password_required 'false');
GRANT USAGE ON FOREIGN SERVER regress_self TO regress_owner;

SET ROLE regress_owner;
CREATE TABLE parted (LIKE edge) PARTITION BY RANGE (id);
CREATE TABLE near PARTITION OF parted FOR VALUES FROM (0) TO (100);
CREATE TABLE far PARTITION OF parted DEFAULT PARTITION BY RANGE (id);
CREATE FOREIGN TABLE remote_part PARTITION OF far DEFAULT
SERVER regress_self OPTIONS (table_name 'ferries');
INSERT INTO near SELECT * FROM ring();

CREATE TABLE parent AS SELECT * FROM ring();
CREATE FOREIGN TABLE remote_child () INHERITS (parent) SERVER regress_self OPTIONS (table_name 'ferries');

CREATE VIEW as_invoker WITH (security_invoker) AS TABLE parted;
CREATE VIEW as_owner AS TABLE parted;
GRANT SELECT ON parted, parent, as_invoker, as_owner TO PUBLIC;

-- With when_stale => 'allow', any index that may answer does.
SELECT byway.create_graph(name, name::regclass, when_stale => 'allow', auto_refresh => false),
       byway.create_index(name, background => false) > 0 AS built
FROM unnest('{parted, parent, as_invoker, as_owner}'::text[]) AS name;

CREATE VIEW answers WITH (security_invoker) AS
SELECT graph, method, cost, edge_count, check_routes(graph, '{auto}')
FROM byway.graphs, byway.explain(graph, 1, 4) ORDER BY graph;
GRANT SELECT ON answers TO PUBLIC;
TABLE answers;

SET ROLE regress_driver;
TABLE answers;
SELECT byway.cost('parted', 1, 4, 'ch'); \echo :SQLSTATE

-- A member of the owner's role may have a mapping of its own too.
SET ROLE regress_deputy;
TABLE answers;

-- Without a mapping there is no SELECT, and so no route.
SET ROLE regress_stranger;
\set VERBOSITY sqlstate
SELECT byway.cost('parted', 1, 4);

-- What one role writes to a foreign partition is not there for all.
RESET ROLE;
CREATE FUNCTION accept() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
CREATE TRIGGER accept INSTEAD OF INSERT ON ferries FOR EACH ROW EXECUTE FUNCTION accept();
GRANT INSERT ON parted, ferries TO PUBLIC;
SELECT FROM byway.create_graph('written', 'parted', auto_refresh => false),
            byway.create_index('written', background => false);
SET ROLE regress_driver;
INSERT INTO parted VALUES (108, 1, 4, 0.5, -1);
SET ROLE regress_owner;
SELECT byway.cost('written', 1, 4);
SELECT byway.drop_graph('written');

-- The indexes hold what the owner's former mapping showed.  Who shares the new one must not see that.
RESET ROLE;
DROP USER MAPPING FOR regress_owner SERVER regress_self;
CREATE USER MAPPING FOR PUBLIC SERVER regress_self
OPTIONS (user 'regress_sees_less', password_required 'false');
SET ROLE regress_stranger;
SELECT graph, cost, edge_count, check_routes FROM answers;

\i sql/include/teardown.sql
DROP ROLE regress_owner, regress_driver, regress_stranger, regress_deputy, regress_sees_all,
          regress_sees_less;
