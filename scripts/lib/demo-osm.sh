# shellcheck shell=bash
# scripts/demo for an OpenStreetMap extract.

# shellcheck source=common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

declare -A osm_options=()

# osm_option NAME VALUE
osm_option() {
	local number='[0-9]+(\.[0-9]+)?' pattern form
	case $1 in
	--from | --to) pattern="-?$number, *-?$number" form="a longitude and a latitude, as in 14.5,35.9" ;;
	--minutes) pattern="$number(, *$number)*" form="numbers, as in 5,10,15" ;;
	--output) pattern=.+ form="a directory" ;;
	esac
	[[ $2 =~ ^$pattern$ ]] || usage_error "$1 takes $form"
	osm_options[$1]=$2
}

# demo_osm FILE
demo_osm() {
	local output=${osm_options["--output"]:-.}

	need_postgres postgis-3
	need_importer
	need_packages osmium-tool
	workspace_create
	# Mistakes are reported before the build.
	osmium fileinfo "$1" >/dev/null || die "$1 is no OpenStreetMap extract"
	if ! mkdir -p -- "$output" || [[ ! -w $output ]]; then
		die "cannot write to $output"
	fi

	stage "$root"
	say "Starting a throwaway server and importing $1 as the table \"roads\""
	cluster_start demo "fsync = off"
	say "byway-import --profile car $1"
	byway-import --profile car -- "$1" || die "could not import $1"
	echo
	(
		cd "$work" || exit
		sql --set=from="${osm_options["--from"]:-}" --set=to="${osm_options["--to"]:-}" \
			--set=minutes="${osm_options["--minutes"]:-5,10,15}" <"$root/scripts/lib/demo-osm.sql"
	) || exit 1

	[[ -e $work/route.geojson ]] || die "there is no route between these points"
	cp -- "$work"/{route,isochrones}.geojson "$output"
	say "Wrote $output/route.geojson and $output/isochrones.geojson. Data © OpenStreetMap contributors."
}
