# shellcheck shell=sh
# Sourced by the launcher. Short commands start from a cache of loaded classes, which only this very JDK can read.

# The cache would otherwise hold machine code, and a container image is run on other processors than it was built on.
portable='-XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching'
# find_cache HOME KIND JAVA_OPTIONS: sets $cache to the cache of that kind, making it if it must.
# Where it cannot be made, $cache is empty and the command only starts more slowly.
find_cache() {
  jdk=$(cksum <"$JAVA_HOME/release")
  cache_file=$1/cache/$2-${jdk%% *}.aot
  cache=
  if [ -z "$(find "$cache_file" -newer "$1/lib/sluice.jar" 2>/dev/null)" ]; then
    mkdir -p "$1/cache" 2>/dev/null && [ -w "$1/cache" ] || return 0
    if [ -t 2 ]; then echo "sluice: preparing for quick starts, once..." >&2; fi
    # HotSpot repeats what it compiled in the training run. Level 2 is quick and, unlike level 1, is improved on later.
    # shellcheck disable=SC2086 # The options are a list of words.
    "$JAVA_HOME/bin/java" $3 $portable -XX:TieredStopAtLevel=2 -XX:AOTCacheOutput="$cache_file.$$" \
      -cp "$1/lib/sluice.jar" dev.sluice.cli.CacheTraining "$2" </dev/null >/dev/null 2>&1 || : >"$cache_file.$$"
    # An empty file records a failure, so that it is not tried at every start.
    mv -f "$cache_file.$$" "$cache_file" 2>/dev/null || return 0
  fi
  # shellcheck disable=SC2034 # The launcher reads it.
  if [ -s "$cache_file" ]; then cache=$cache_file; fi
}
