-- How jobs are kept. JOBS has each one's standing under its id, its task under id .. 't', and a window's messages under
-- id .. '.' .. a number. QUEUE sorts a function's jobs by when they are due, which is 0 for a new one. A claim only makes
-- a job due again when the claim lapses, so the work of a node that died comes back by itself. LANES sorts each lane's
-- jobs by id, and all but its head are queued. DEAD sorts dead letters by id.

-- Where a queued job stands in QUEUE.
local NEVER = 999999999999999

local function jobId(number)
  return format('%016d', number)
end

local function queuePlace(job)
  return job.name .. '\0' .. format('%015d', job.queued and NEVER or job.due) .. job.id
end

local function laneOf(name, lane)
  return name .. '\0' .. lane .. '\0'
end

local function loadJob(id)
  local standing = call('HGET', JOBS, id)
  if standing then
    -- Format 1 had only the first five.
    local name, due, failures, owner, reason, timetoken, lane, queued, window = cmsgpack.unpack(standing)
    return {
      id = id, name = name, due = due, failures = failures, owner = owner, reason = reason,
      timetoken = timetoken or NO_TIMETOKEN, lane = lane or '', queued = queued, window = window,
    }
  end
end

local function isClaimed(job)
  return job.owner ~= '' and job.due > now
end

local function pieceFields(job)
  local fields = {}
  for i = 1, job.window and job.window.pieces or 0 do
    fields[i] = job.id .. '.' .. i
  end
  return fields
end

-- Only so many values fit on Lua's stack.
local function inChunks(list, action)
  for first = 1, #list, CHUNK do
    action(unpack(list, first, math.min(first + CHUNK - 1, #list)))
  end
end

local function sizeOfJob(job)
  return call('HSTRLEN', JOBS, job.id .. 't') + (job.window and job.window.bytes or 0)
end

-- As RedisRecords reads one. A dead letter has a reason, and its `due` is when it was buried.
local function jobItem(job)
  local pieces, window = {}, job.window
  inChunks(pieceFields(job), function(...)
    push(pieces, unpack(call('HMGET', JOBS, ...)))
  end)
  return {
    'j', tonumber(job.id), job.name, job.failures, call('HGET', JOBS, job.id .. 't'), job.due, job.reason or false,
    job.timetoken, job.lane,
    window and { window.start, window.stop, window.part, window.last, window.count, table.concat(pieces, ',') } or false,
  }
end

-- Whoever takes the data over has none of these claims.
function describe.j(id)
  local job = loadJob(id)
  if job then
    job.due = job.owner == '' and job.due or 0
    return jobItem(job), sizeOfJob(job)
  end
end

local function preserveJob(job)
  if state.snapshot and tonumber(job.id) <= state.snapshot.job then
    preserve('j', job.id)
  end
end

local function saveJob(job, task)
  preserveJob(job)
  local standing = cmsgpack.pack(job.name, job.due, job.failures, job.owner, job.reason or false, job.timetoken, job.lane,
    job.queued or false, job.window or false)
  if task then
    write('HSET', JOBS, job.id, standing, job.id .. 't', task)
  else
    write('HSET', JOBS, job.id, standing)
  end
end

local function eraseJob(job)
  preserveJob(job)
  write('HDEL', JOBS, job.id, job.id .. 't')
  inChunks(pieceFields(job), function(...)
    write('HDEL', JOBS, ...)
  end)
end

local function moveJob(job, due, owner, queued)
  write('ZREM', QUEUE, queuePlace(job))
  job.due, job.owner, job.queued = due, owner, queued
  saveJob(job)
  write('ZADD', QUEUE, 0, queuePlace(job))
end

-- The oldest job of a lane that comes after `id`.
local function nextInLane(name, lane, id)
  local place = between(LANES, '(' .. laneOf(name, lane) .. id, '(' .. laneOf(name, lane) .. '\255', 1)[1]
  return place and loadJob(place:sub(-16))
end

-- It is the oldest, unless older ones were replayed while it ran.
local function headOf(name, lane)
  local job = nextInLane(name, lane, '')
  while job and job.queued do
    job = nextInLane(name, lane, job.id)
  end
  return job
end

-- A job that goes behind another loses its claim.
local function enqueue(job, task)
  job.queued = false
  if job.lane ~= '' then
    local head = headOf(job.name, job.lane)
    if head and (head.id < job.id or isClaimed(head)) then
      job.due, job.owner, job.queued = job.owner == '' and job.due or 0, '', true
    elseif head then
      moveJob(head, head.due, '', true)
    end
    write('ZADD', LANES, 0, laneOf(job.name, job.lane) .. job.id)
  end
  saveJob(job, task)
  write('ZADD', QUEUE, 0, queuePlace(job))
end

-- Says whether another job became the head of its lane.
local function dequeue(job)
  write('ZREM', QUEUE, queuePlace(job))
  if job.lane == '' then
    return false
  end
  write('ZREM', LANES, laneOf(job.name, job.lane) .. job.id)
  local heir = not job.queued and nextInLane(job.name, job.lane, '')
  if heir then
    moveJob(heir, heir.due, '', false)
  end
  return heir and true or false
end

local function newJob(name, lane, due, timetoken)
  state.job = state.job + 1
  return { id = jobId(state.job), name = name, due = due, failures = 0, owner = '', timetoken = timetoken, lane = lane }
end
