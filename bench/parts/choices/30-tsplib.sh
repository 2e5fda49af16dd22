# shellcheck shell=bash
# Asymmetric instances of TSPLIB, as complete graphs. Every arc costs a constant more, so that no
# detour is cheaper.

declare -A optima=([br17]=39 [ftv33]=1286 [ry48p]=14422 [ft70]=38673 [kro124p]=36230 [ftv170]=2755)

sql --command="CREATE TABLE excesses (excess float8)"
for name in "${!optima[@]}"; do
	have_data "atsp/$name.atsp.gz" || continue
	sql --output=/dev/null --set=name="$name" --set=optimum="${optima[$name]}" --file=- <<SQL
CREATE TEMP TABLE numbers (i serial, weight float8);
COPY numbers (weight) FROM STDIN;
$(gzip --decompress --stdout "${data:?}/atsp/$name.atsp.gz" | sed '1,/EDGE_WEIGHT_SECTION/d' | grep -oE '[0-9]+')
\\.
SELECT sqrt(count(*))::integer AS size FROM numbers \\gset
CREATE TABLE :"name" AS
SELECT i AS id, (i - 1) / :size AS source, (i - 1) % :size AS target, weight + 1e6 AS cost FROM numbers;
SELECT byway.create_graph(:'name', :'name');
INSERT INTO excesses
SELECT (max(agg_cost) - 1e6 * :size) / :optimum - 1
FROM byway.tour(:'name', ARRAY(SELECT generate_series(0, :size - 1)));
SQL
done
sql --output=/dev/null --command="
	SELECT bench.record('TSPLIB, mean excess', avg(excess), 'share', at_most => 0.01),
		bench.record('TSPLIB, worst excess', max(excess), 'share', at_most => 0.03)
	FROM excesses HAVING count(*) > 0"
