-- Makes wrk POST the file that is its argument, if it has one, and end with: requests, microseconds, p99 in microseconds, errors.

function init(arguments)
  if not arguments[1] then return end
  wrk.method = "POST"
  wrk.headers["content-type"] = "application/json"
  wrk.body = assert(io.open(arguments[1])):read("*a")
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format("%d %d %d %d\n", summary.requests, summary.duration, latency:percentile(99),
    errors.connect + errors.read + errors.write + errors.status + errors.timeout))
end
