# shellcheck shell=bash

[[ -z ${plot:-} ]] || need_packages fonts-dejavu-core gnuplot-nox pngquant
open_dimacs "${graph:?}"
compare_with_peers

if [[ -n ${plot:-} ]]; then
	gnuplot -e "measures = '${work:?}/network.measures'" "${root:?}/bench/parts/engine/ranks.gnuplot" |
		pngquant --nofs --strip 64 - >"$work/ranks.png"
	cp "$work/ranks.png" "$plot"
	say "Wrote $plot"
fi
