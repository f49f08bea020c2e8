-- As requests.lua, but by a timetable: a slow answer doesn't lower the rate, just as it doesn't for a fleet.
dofile("requests.lua")
local ffi = require("ffi")
ffi.cdef("typedef struct { long seconds, nanos; } instant; int clock_gettime(int clock, instant *now);")
local MONOTONIC, instant, read_requests = 1, ffi.new("instant"), init
local interval, due

function init(args)
  read_requests({ args[1], "0" })
  interval = 1000 / tonumber(args[2])
end

function delay()
  ffi.C.clock_gettime(MONOTONIC, instant)
  local now = tonumber(instant.seconds) * 1000 + tonumber(instant.nanos) / 1e6
  due = (due or now) + interval
  return math.max(0, due - now)
end
