-- Sends the requests of a file in turn. Each is there as it goes on the wire, with a NUL after it.
local requests, start

function init(args)
  requests, start = io.open(args[1], "rb"):read("*a"), 1
  local pause = tonumber(args[2])
  if pause > 0 then
    -- wrk opens all its connections at once. Their first requests wait, so that they don't measure that burst.
    local opening = tonumber(args[3])
    delay = function()
      opening = opening - 1
      return (opening >= 0 and 100 or 0) + pause / 2 + math.random() * pause + 0.5
    end
  end
end

function request()
  local stop = requests:find("\0", start, true)
  local next = requests:sub(start, stop - 1)
  start = stop % #requests + 1
  return next
end

function done(summary, latency)
  local errors = summary.errors
  local broken = errors.connect + errors.read + errors.write + errors.timeout
  print(string.format("result %d %d %d %d %d %d",
    summary.requests, summary.duration, summary.bytes, broken, errors.status, latency:percentile(99)))
end
