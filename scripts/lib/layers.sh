# shellcheck shell=bash
# Checks that includes run one way only. docs/internals.md says what the layers are for.

# A file includes only from its own folder and from those before it here.
layers=(engine/base engine/graph engine/search engine/methods engine/queries engine/geo
	pg pg/catalog pg/edges pg/changes pg/store pg/jobs pg/query pg/results pg/sql pg/gis pg/gis_1_0
	import)

# Prints "file included" for each of the project's own includes, relative to src.
list_includes() {
	grep -rE --include='*.[ch]' '^#include "(engine|pg|import)/' src |
		sed -E 's/^src\/(.*):#include "(.*)"/\1 \2/'
}

# module.c is the library's entry point, and knows everything.
check_layers() {
	list_includes | awk -v layers="${layers[*]}" '
		function layer(file, parts) {
			return split(file, parts, "/") > 2 ? place[parts[1] "/" parts[2]] : place[parts[1]]
		}
		BEGIN { for (i = split(layers, names, " "); i > 0; i--) place[names[i]] = i }
		$1 != "pg/module.c" && (!layer($1) || layer($1) < layer($2)) {
			print $1 " must not include " $2
			failed = 1
		}
		END { exit failed }'
}

# A header and the source file of its name count as one module.
check_loops() {
	list_includes | sed -E 's/\.[ch]\b//g' | tsort >/dev/null
}
