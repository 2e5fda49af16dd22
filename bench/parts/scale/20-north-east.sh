# shellcheck shell=bash

close_network
have_data USA-road.NE.edges.xz || return 0
open_north_east
compare_with_peers
record_growth
