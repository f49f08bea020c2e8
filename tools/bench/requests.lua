-- Sends the requests of a file in turn. Each line is: target, User-Agent, signature and any body, separated by tabs.
local requests, sent = {}, 0

function init(args)
  for line in io.lines(args[1]) do
    local target, agent, signature, body = line:match("([^\t]*)\t([^\t]*)\t([^\t]*)\t?(.*)")
    local headers = { ["User-Agent"] = agent, ["X-YFirmware-Signature"] = signature }
    requests[#requests + 1] = body == "" and wrk.format("GET", target, headers) or wrk.format("POST", target, headers, body)
  end
  local pause = tonumber(args[2])
  if pause > 0 then
    delay = function() return pause / 2 + math.random() * pause + 0.5 end
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end

function done(summary, latency)
  local errors = summary.errors
  local broken = errors.connect + errors.read + errors.write + errors.timeout
  print(string.format("result %d %d %d %d %d %d",
    summary.requests, summary.duration, summary.bytes, broken, errors.status, latency:percentile(99)))
end
