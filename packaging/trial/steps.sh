# What windows.sh and linux.sh share.

step() { printf '\n== %s (%d s)\n' "$1" "$SECONDS"; }
version() { cut -d '"' -f 2 lsdesk/version.py; }

# Empties the folder $1, and starts a screen.
begin() {
    trap 'echo "Line $LINENO failed: $BASH_COMMAND" >&2' ERR
    export LANG=C.UTF-8
    rm -rf "$1"
    mkdir -p "$1"
    mkdir -p /tmp/.X11-unix
    mount -t tmpfs -o mode=1777 screens /tmp/.X11-unix
    read -r number < <(Xvfb -displayfd 1 -noreset -screen 0 1366x768x24 2>/dev/null)
    export DISPLAY=:$number
}

await_window() { timeout 120 xdotool search --sync --onlyvisible --name "$1" >/dev/null; }

# Plans the saved project $1 in its window. That must take a second process, open no console, and leave the log $2 clean.
plan_in_window() {
    await_window "$1"
    xdotool search --onlyvisible --name "$1" windowfocus --sync key F5
    await_window "$1.*[*]" # unsaved, once the search has ended
    pgrep --full lsdesk.solve.worker >/dev/null
    test "$(xdotool search --onlyvisible --name . | wc -l)" = 1
    if grep -v ' INFO ' "$2"; then return 1; fi
    test -s "$2"
}
