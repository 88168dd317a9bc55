# shellcheck shell=sh
# Sourced by the scripts that install what they need.

# need COMMAND PACKAGE: installs a Debian package if its command is missing.
need() {
  command -v "$1" >/dev/null && return
  command -v apt-get >/dev/null || { echo "Please install $2." >&2 && exit 1; }
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "$2" >/dev/null
}

# need_server COMMAND PACKAGE: as need, for a server that is only ever started by hand. Debian would start its
# service now, and at each boot. One that was installed already is left as it is.
need_server() {
  if command -v "$1" >/dev/null || [ -x "/usr/sbin/$1" ]; then return; fi
  need "$1" "$2"
  if [ -d /run/systemd/system ]; then
    $as_root systemctl --quiet disable --now "$2"
  else
    $as_root update-rc.d "$2" disable
    $as_root service "$2" stop >/dev/null
  fi
}

# need_node_modules DIR: installs what the lock file in DIR lists, unless that is done already.
need_node_modules() {
  need npm npm
  cmp -s "$1/package-lock.json" "$1/node_modules/.installed" && return
  (cd "$1" && npm ci --no-audit --no-fund && cp package-lock.json node_modules/.installed)
}
