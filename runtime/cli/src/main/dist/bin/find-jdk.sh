# shellcheck shell=sh
# Sourced by the launchers. find_jdk TOOL exports JAVA_HOME: a Java 25 that has bin/TOOL.

is_java_25() {
  [ -x "$1/bin/$2" ] && [ -r "$1/release" ] || return 1
  while IFS= read -r line; do
    case $line in 'JAVA_VERSION="25"'* | 'JAVA_VERSION="25.'*) return 0 ;; esac
  done <"$1/release"
  return 1
}

use_first_java_25() {
  tool=$1
  shift
  for home in "$@"; do
    if is_java_25 "$home" "$tool"; then
      export JAVA_HOME="$home"
      return 0
    fi
  done
  return 1
}

find_jdk() {
  use_first_java_25 "$1" "${JAVA_HOME:-}" && return
  if on_path=$(command -v "$1") && on_path=$(readlink -f "$on_path"); then
    use_first_java_25 "$1" "${on_path%/bin/*}" && return
  fi
  use_first_java_25 "$1" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
    /Library/Java/JavaVirtualMachines/*/Contents/Home "${HOME:-}"/Library/Java/JavaVirtualMachines/*/Contents/Home \
    /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* "${HOME:-}"/.asdf/installs/java/* \
    "${HOME:-}"/.local/share/mise/installs/java/* && return
  cat >&2 <<'MESSAGE'
sluice: JDK 25 was not found in JAVA_HOME, on PATH or in the usual install folders.
Install one (25.0.1 or later), for instance from https://adoptium.net or with
  apt install openjdk-25-jdk-headless      or      brew install openjdk@25
and set JAVA_HOME if it is somewhere unusual.
MESSAGE
  return 1
}
