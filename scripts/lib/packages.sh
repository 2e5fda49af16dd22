# shellcheck shell=bash
# Installs missing Debian or Ubuntu packages.

package_lists_fresh=false

package_installed() {
	[[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

# Never removes a package, and keeps needrestart from restarting the user's servers.
apt_get() {
	local sudo=()
	if ((EUID != 0)); then
		command -v sudo >/dev/null ||
			die "sudo is not installed; run \"apt-get $*\" as root, then try again"
		sudo=(sudo)
	fi
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
		apt-get --yes -qq --no-remove --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
}

refresh_package_lists() {
	$package_lists_fresh && return
	package_lists_fresh=true
	# One unreachable repository fails the update, yet the others may have all we need.
	apt_get update || say "Some package lists could not be refreshed."
}

# need_packages PACKAGE...: on other systems, the user has to provide their equivalents.
need_packages() {
	command -v dpkg-query >/dev/null || return 0

	local package missing=()
	for package; do
		package_installed "$package" || missing+=("$package")
	done
	((${#missing[@]} > 0)) || return 0

	say "Installing missing packages with apt-get: ${missing[*]}"
	refresh_package_lists
	quietly apt_get install "${missing[@]}" || die "could not install ${missing[*]}"
}
