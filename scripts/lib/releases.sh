# shellcheck shell=bash
# The released versions of byway, from the repository's history.

# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

declare -A release_commits=([1.0]=328d43c20c23e4afb5f75d1fe3ccf45c9c5ed01d)

# release_extract VERSION: puts its files into $work/released-VERSION. Fails without the history.
release_extract() {
	local folder=$work/released-$1 git=(git -c safe.directory="$root" -C "$root")
	[[ -d $folder ]] && return
	"${git[@]}" cat-file -e "${release_commits[$1]}" 2>/dev/null || return
	mkdir "$folder" && "${git[@]}" archive "${release_commits[$1]}" | tar -x -C "$folder"
}

# with_releases COMMAND...: first installs each release that can be had under $work/releases/VERSION.
with_releases() {
	local version
	for version in "${!release_commits[@]}"; do
		release_extract "$version" || continue
		quietly make --directory="$work/released-$version" --jobs="$(nproc)" install COPT= \
			PG_CONFIG="$PG_CONFIG" DESTDIR="$work/releases/$version"
	done
	"$@"
}
