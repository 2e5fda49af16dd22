# shellcheck shell=bash
# The variants of centralized search, on a smaller network because there are nine.

close_network
have_data bremen-time.gr.gz || return 0
open_dimacs "${data:?}/bremen-time.gr.gz"

sql <<'SQL'
CALL bench.begin_trials(200);
CALL bench.try_index('trees', 'arcflags', '{"preprocessing": "trees"}');

SELECT format('CALL bench.try_index(%L, %L, %L)', format('centralized, %s, %s', init, key), 'arcflags',
              jsonb_build_object('preprocessing', 'centralized', 'init', init, 'key', key))
FROM unnest(ARRAY['infinite', 'limited', 'aborted']) AS init,
     unnest(ARRAY['tentative', 'total', 'domination']) AS key \gexec
SQL
