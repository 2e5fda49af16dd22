# shellcheck shell=bash

close_network
[[ ${graph:?} == "${new_york:?}" ]] && have_data USA-road-d.NY.gr.gz || return 0
open_dimacs "${data:?}/USA-road-d.NY.gr.gz"
compare_with_peers
