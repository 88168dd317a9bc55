-- The start of a connection: noticing a new primary, and upgrading the format.

local RECEIPT_SECONDS = 3600

local KEPT_HOLES = 8

-- A new primary whose clock is behind cannot tell how far the old one had come, so it allows this much.
local SKIPPED_SECONDS = 60

-- Other nodes may still be running jobs whose ids were lost.
local SKIPPED_JOBS = 1000000

local function plusSeconds(timetoken, seconds)
  return format('%012d', timetoken:sub(1, 12) + seconds) .. timetoken:sub(13)
end

local function takeOver()
  if call('HGET', STATE, 'primary') ~= primary then
    local last = state.timetoken
    if last > plusSeconds(nowTimetoken, 1) then
      raise('timetoken', plusSeconds(last, SKIPPED_SECONDS))
    end
    local first = state.timetoken > nowTimetoken and state.timetoken or nowTimetoken
    state.holes = (state.holes .. last .. first):sub(-38 * KEPT_HOLES)
    write('HSET', STATE, 'primary', primary, 'holes', state.holes)
  end
end

-- The first call on each connection. Batches up to `givenUp` must not take effect if they still arrive. The floors are
-- the highest that the node has seen, and keep timetokens and ids rising even if Redis has lost data.
function ops.open(givenUp, timetokenFloor, messageFloor, jobFloor)
  takeOver()
  local hasLost = messageFloor > state.forgotten and (holeAround(messageFloor) or messageFloor > state.timetoken)
  raise('timetoken', timetokenFloor)
  raise('job', tonumber(jobFloor))
  if hasLost then
    raise('forgotten', issueTimetoken())
    state.job = state.job + SKIPPED_JOBS
  end
  local last = call('HGET', RECEIPT, 'number')
  if givenUp ~= '' then
    write('HSET', RECEIPT, 'number', format('%d', math.max(givenUp, last or 0)))
    write('EXPIRE', RECEIPT, RECEIPT_SECONDS)
  end
  local isOld = state.format == 1 or state.upgrading
  return { primary, last and 1 or 0, state.timetoken, state.change, hasLost and 1 or 0, isOld and (state.upgrading and 2 or 1) or 0 }
end

-- One step from format 1, which kept small records in the stream. Any node can take the next. Says whether it is done.
function ops.upgrade()
  if state.format == 1 then
    state.format, state.upgrading = FORMAT, true
    write('HSET', STATE, 'upgrading', 1)
    if call('EXISTS', FORMAT_1_RECORDS) == 1 then
      write('RENAME', FORMAT_1_RECORDS, RECORDS)
    end
  end
  for _, entry in ipairs(state.upgrading and call('XRANGE', FORMAT_1_LOG, '-', '+', 'COUNT', CHUNK) or {}) do
    if entry[2][4] ~= '' then
      write('HSET', RECORDS, timetokenOf(entry[1]), entry[2][4])
    end
    write('XADD', LOG, entry[1], 'channel', entry[2][2])
    write('XDEL', FORMAT_1_LOG, entry[1])
  end
  if state.upgrading and call('XLEN', FORMAT_1_LOG) == 0 then
    write('DEL', FORMAT_1_LOG)
    write('HDEL', STATE, 'upgrading')
    state.upgrading = false
  end
  return not state.upgrading
end

-- Its success shows that Redis takes writes. Gives the time, what measure does, and the newest timetoken that any node
-- knows the replicas to have.
function ops.pulse(replicated)
  local known = call('HGET', STATE, 'replicated') or NO_TIMETOKEN
  known = replicated and replicated > known and replicated or known
  write('HSET', STATE, 'pulse', format('%d', now), 'replicated', known)
  write('EXPIRE', RECEIPT, RECEIPT_SECONDS)
  return { now, measure(), known }
end

function ops.sweep()
  dropLapsedSnapshot()
  local messagesDone, valuesDone, countersDone = sweepMessages(), sweepShelf(values), sweepShelf(counters)
  return sweepKeys() and messagesDone and valuesDone and countersDone and measure()
end
