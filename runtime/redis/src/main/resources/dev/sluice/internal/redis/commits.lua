-- A commit: a message with its jobs and its idempotency key. USED_KEYS has each key's timetoken, and USED_KEY_ORDER sorts
-- the keys by its milliseconds. The limits here are those of Commits.java and Window.java.

local KEY_LIFE = 24 * 60 * 60 * 1000
local MAX_WINDOW_COUNT, MAX_WINDOW_BYTES = 10000, 4 * 1024 * 1024

local function millisOf(timetoken)
  return tonumber(timetoken:sub(1, 15))
end

function ops.timetokenOf(key)
  local timetoken = call('HGET', USED_KEYS, key)
  return timetoken and millisOf(timetoken) > now - KEY_LIFE and timetoken
end

local function storeKey(key, timetoken)
  write('HSET', USED_KEYS, key, timetoken)
  write('ZADD', USED_KEY_ORDER, format('%d', millisOf(timetoken)), key)
end

local function sweepKeys()
  return sweepBy(USED_KEY_ORDER, now - KEY_LIFE, function(keys)
    write('HDEL', USED_KEYS, unpack(keys))
    write('ZREM', USED_KEY_ORDER, unpack(keys))
  end)
end

local function addPiece(job, piece, count)
  preserveJob(job)
  local window = job.window
  window.pieces, window.count, window.bytes = window.pieces + 1, window.count + count, window.bytes + #piece + 1 - count
  write('HSET', JOBS, job.id .. '.' .. window.pieces, piece)
end

local function newWindow(start, stop, part, last)
  return { start = start, stop = stop, part = part, last = last, pieces = 0, count = 0, bytes = 0 }
end

-- Whether one task's context, which follows its length, is the lesser. Lua's own comparison would go by Redis's locale.
local function precedes(task, other)
  for i = 5, task ~= other and math.min(#task, #other) or 0 do
    if task:byte(i) ~= other:byte(i) then
      return task:byte(i) < other:byte(i)
    end
  end
  return false
end

-- Gives the window's job, and whether that is new.
local function joinWindow(name, lane, every, task, message, timetoken)
  local start, part = math.floor(millisOf(timetoken) / every) * every, 1
  local newest = call('ZREVRANGEBYLEX', LANES, '(' .. laneOf(name, lane) .. '\255', '(' .. laneOf(name, lane), 'LIMIT', 0, 1)[1]
  local job = newest and loadJob(newest:sub(-16))
  if job and job.window and job.window.stop == start + every then
    local fits = job.window.count < MAX_WINDOW_COUNT and job.window.bytes + #message <= MAX_WINDOW_BYTES
    if fits then
      addPiece(job, message, 1)
    end
    job.window.last, part = fits and 1 or 0, job.window.part + 1
    saveJob(job, fits and precedes(task, call('HGET', JOBS, job.id .. 't')) and task)
    if fits then
      return job, false
    end
  end
  job = newJob(name, lane, start + every, timetoken)
  job.window = newWindow(start, start + every, part, 1)
  addPiece(job, message, 1)
  enqueue(job, task)
  return job, true
end

-- Each job is a function, a lane, a lease (0 to leave it waiting), a window's length (0 for none), a task, and the message
-- for that window. Gives the timetoken and, if it stored anything, each job's id, whether it is claimed and whether it is new.
-- `row` is empty, or holds a source's position. A commit that is out of turn there gives an empty list.
function ops.commit(writer, weight, key, completes, retention, row, position, after, shelf, channel, record, ...)
  local reached = row ~= '' and tonumber(call('HGET', ROWS, row) or -1)
  if reached and reached < tonumber(after) then
    return {}
  end
  local first = key ~= '' and ops.timetokenOf(key)
  if first or (reached and reached >= tonumber(position)) or (completes ~= '' and not ownJob(completes)) then
    return { first or NO_TIMETOKEN }
  end
  local refused = completes == '' and refusal(writer, weight)
  if refused then
    return refused
  end
  local timetoken, placed, parts = issueTimetoken(), {}, { ... }
  if channel ~= '' then
    storeMessage(timetoken, now + retention, shelf, channel, record)
  end
  if key ~= '' then
    storeKey(key, timetoken)
  end
  if reached then
    storeRow(row, position)
  end
  if completes ~= '' then
    ops.complete(completes)
  end
  for i = 1, #parts, 6 do
    local name, lane, lease, every, task, message = unpack(parts, i, i + 5)
    local job, isNew
    if every == '0' then
      job, isNew = newJob(name, lane, lease == '0' and 0 or now + lease, timetoken), true
      job.owner = lease == '0' and '' or node
      enqueue(job, task)
    else
      job, isNew = joinWindow(name, lane, tonumber(every), task, message, timetoken)
    end
    push(placed, { tonumber(job.id), job.owner == node and 1 or 0, isNew and 1 or 0 })
  end
  return { timetoken, placed }
end
