-- The work of After functions. JOBS has two fields for each: its standing under its id, and its task under id .. 't'.
-- QUEUE sorts a function's jobs by when they are due, which is 0 for a new one. A claim only makes a job due again when
-- the claim lapses, so the work of a node that died comes back by itself. DEAD sorts dead letters by id.

local MAX_DEAD_LETTERS = 10000
-- Due before any retry, and so first in line.
local AT_ONCE = 1

local function jobId(number)
  return format('%016d', number)
end

local function queuePlace(job)
  return job.name .. '\0' .. format('%015d', job.due) .. job.id
end

local function loadJob(id)
  local standing = call('HGET', JOBS, id)
  if standing then
    local name, due, failures, owner, reason = cmsgpack.unpack(standing)
    return { id = id, name = name, due = due, failures = failures, owner = owner, reason = reason }
  end
end

-- A job with a reason is a dead letter, and its `due` is when it was buried.
local function storeJob(job, task)
  local standing = cmsgpack.pack(job.name, job.due, job.failures, job.owner, job.reason or false)
  if task then
    write('HSET', JOBS, job.id, standing, job.id .. 't', task)
  else
    write('HSET', JOBS, job.id, standing)
  end
  if job.reason then
    write('ZADD', DEAD, 0, job.name .. '\0' .. job.id)
  else
    write('ZADD', QUEUE, 0, queuePlace(job))
  end
end

local function moveJob(job, due, owner)
  write('ZREM', QUEUE, queuePlace(job))
  job.due, job.owner = due, owner
  storeJob(job)
end

-- Nothing if the claim has passed to another node, whose run then decides.
local function ownJob(id)
  local job = loadJob(jobId(id))
  return job and job.owner == node and job
end

local function dropDeadLetter(place)
  write('ZREM', DEAD, place)
  write('HDEL', JOBS, place:sub(-16), place:sub(-16) .. 't')
end

local function countOf(key, name)
  return call('ZLEXCOUNT', key, '[' .. name .. '\0', '(' .. name .. '\1')
end

local function addJob(page, job)
  local task = call('HGET', JOBS, job.id .. 't')
  return addTo(page, { tonumber(job.id), job.name, job.failures, task, job.due, job.reason }, #task)
end

local function jobPage(places)
  local page = {}
  for _, place in ipairs(places) do
    if not addJob(page, loadJob(place:sub(-16))) then
      break
    end
  end
  return page
end

-- The message, if there is one, is followed by each job's function, lease (0 to leave it waiting) and task.
function ops.add(retention, shelf, channel, record, ...)
  local reply, parts = { channel ~= '' and ops.append(retention, shelf, channel, record) or '0' }, { ... }
  for i = 1, #parts, 3 do
    local lease = tonumber(parts[i + 1])
    state.job = state.job + 1
    storeJob({
      id = jobId(state.job),
      name = parts[i],
      due = lease > 0 and now + lease or 0,
      failures = 0,
      owner = lease > 0 and node or '',
    }, parts[i + 2])
    push(reply, state.job)
  end
  return reply
end

function ops.claim(name, limit, lease)
  local function dueFrom(first, last, room)
    return between(QUEUE, '[' .. name .. '\0' .. format('%015d', first),
      '(' .. name .. '\0' .. format('%015d', last + 1), room)
  end
  -- Retries and lapsed claims come first, or a long backlog would keep them waiting.
  local places = dueFrom(AT_ONCE, now, limit)
  push(places, unpack(dueFrom(0, 0, limit - #places)))
  local page = {}
  for _, place in ipairs(places) do
    local job = loadJob(place:sub(-16))
    moveJob(job, now + lease, node)
    if not addJob(page, job) then
      break
    end
  end
  return page
end

function ops.renew(id, lease)
  local job = ownJob(id)
  if job then
    moveJob(job, now + lease, node)
  end
end

function ops.abandon(id)
  local job = ownJob(id)
  if job then
    moveJob(job, AT_ONCE, '')
  end
end

function ops.complete(id)
  local job = ownJob(id)
  if job then
    write('ZREM', QUEUE, queuePlace(job))
    write('HDEL', JOBS, job.id, job.id .. 't')
  end
  return job and true
end

function ops.release(id, failures, delay)
  local job = ownJob(id)
  if job then
    job.failures = tonumber(failures)
    moveJob(job, now + delay, '')
  end
end

-- Gives how many older dead letters made way for it.
function ops.bury(id, failures, reason)
  local job = ownJob(id)
  if job then
    write('ZREM', QUEUE, queuePlace(job))
    storeJob({ id = job.id, name = job.name, due = now, failures = tonumber(failures), owner = '', reason = reason })
    if countOf(DEAD, job.name) > MAX_DEAD_LETTERS then
      dropDeadLetter(between(DEAD, '[' .. job.name .. '\0', '+', 1)[1])
      return 1
    end
  end
  return 0
end

-- Hands up to `limit` jobs to `heir`, or deletes them if that is empty. It passes over those whose claims still hold.
function ops.reassign(name, heir, limit)
  local count, low = 0, '[' .. name .. '\0'
  repeat
    local places = between(QUEUE, low, '(' .. name .. '\1', limit - count)
    for _, place in ipairs(places) do
      local job = loadJob(place:sub(-16))
      if job.owner == '' or job.due <= now then
        write('ZREM', QUEUE, place)
        if heir == '' then
          write('HDEL', JOBS, job.id, job.id .. 't')
        else
          job.name, job.owner = heir, ''
          storeJob(job)
        end
        count = count + 1
      end
      low = '(' .. place
    end
  until #places == 0 or count == tonumber(limit)
  return count
end

-- Each function's name, backlog and dead letters. One that has both is listed twice.
function ops.counts()
  local counts = {}
  for _, key in ipairs({ QUEUE, DEAD }) do
    for _, name in ipairs(namesIn(key, '', math.huge)) do
      push(counts, { name, countOf(QUEUE, name), countOf(DEAD, name) })
    end
  end
  return counts
end

-- The places of the oldest dead letters with ids from `first` to `last`, of one function or of all.
local function selectDead(name, first, last, limit)
  local places = {}
  for _, each in ipairs(name ~= '' and { name } or namesIn(DEAD, '', math.huge)) do
    push(places, unpack(between(DEAD, '[' .. each .. '\0' .. first, '[' .. each .. '\0' .. last, limit)))
  end
  table.sort(places, function(a, b)
    return a:sub(-16) < b:sub(-16)
  end)
  truncate(places, tonumber(limit))
  return places
end

function ops.deadLetters(name, first, last, limit)
  return jobPage(selectDead(name, first, last, math.min(limit, CHUNK)))
end

-- Changes some dead letters, and gives their ids.
local function forDead(change)
  return function(name, first, last)
    local ids = {}
    for i, place in ipairs(selectDead(name, first, last, CHUNK)) do
      change(place)
      ids[i] = tonumber(place:sub(-16))
    end
    return ids
  end
end

ops.drop = forDead(dropDeadLetter)

ops.replay = forDead(function(place)
  write('ZREM', DEAD, place)
  storeJob({ id = place:sub(-16), name = place:sub(1, -18), due = 0, failures = 0, owner = '' })
end)
