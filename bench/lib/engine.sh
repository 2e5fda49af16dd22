# shellcheck shell=bash
# Runs the engine, and other libraries, on the open network without the server.

# Programs that take a file of arcs and one of pairs, and report as bench/engine/main.c does
peers=()

# engine ARGUMENT...: runs bench/engine/main.c.
engine() {
	quietly source_make build/bench-engine
	[[ -e ${work:?}/network.arcs ]] ||
		sql --command="COPY (SELECT source, target, cost FROM edges) TO STDOUT" >"$work/network.arcs"
	"$work/source/build/bench-engine" "$work/network.arcs" "$@"
}

# time_method METHOD [matrix]: prints its measures, after a build on two threads.
time_method() {
	say "Timing $1"
	[[ -e $work/network.pairs ]] || engine draw >"$work/network.pairs"
	engine method "$1" 2 "$work/network.pairs" "${@:2}"
}

# Records the engine, the peers and the SQL functions side by side. Leaves the lines of the first
# two in $work/network.measures.
compare_with_peers() {
	local peer seconds
	{
		time_method ch matrix
		time_method chase
		time_method labels
		time_method cch
		seconds=$(engine customize 2)
		printf 'cch\tcustomization\t%s\n' "$seconds"
		for peer in "${peers[@]}"; do
			say "Timing ${peer##*/}"
			"$peer" "$work/network.arcs" "$work/network.pairs" || die "$peer has failed"
		done
	} >"$work/network.measures"

	say "Timing SQL"
	sql --output=/dev/null --file="${root:?}/bench/lib/peers.sql" <"$work/network.measures"
}
