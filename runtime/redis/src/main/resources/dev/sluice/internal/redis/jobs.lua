-- What can be done with jobs.

local MAX_DEAD_LETTERS = 10000
-- Due before any retry, and so first in line.
local AT_ONCE = 1

-- Nothing if the claim has passed to another node, whose run then decides.
local function ownJob(id)
  local job = loadJob(jobId(id))
  return job and job.owner == node and job
end

local function dropDeadLetter(place)
  write('ZREM', DEAD, place)
  eraseJob(loadJob(place:sub(-16)))
end

local function countOf(key, name)
  return call('ZLEXCOUNT', key, '[' .. name .. '\0', '(' .. name .. '\1')
end

-- Gives how many it deleted.
function ops.cancel(name, lane, spared)
  local count, job = 0, nextInLane(name, lane, '')
  while job do
    if job.id ~= jobId(spared) then
      dequeue(job)
      eraseJob(job)
      count = count + 1
    end
    job = nextInLane(name, lane, job.id)
  end
  return count
end

-- Gives how many it replaced. `base` is 'now' for a delay.
function ops.schedule(name, lane, task, millis, base, spared)
  local refused = refusal('FUNCTION', #task)
  if refused then
    return refused
  end
  local replaced = ops.cancel(name, lane, spared)
  enqueue(newJob(name, lane, math.max(AT_ONCE, millis + (base == 'now' and now or 0)), NO_TIMETOKEN), task)
  return replaced
end

function ops.claim(name, count, lease)
  local function dueFrom(first, last, room)
    return between(QUEUE, '[' .. name .. '\0' .. format('%015d', first),
      '(' .. name .. '\0' .. format('%015d', last + 1), room)
  end
  -- What has waited for its time comes first, or a long backlog would keep it waiting.
  local places = dueFrom(AT_ONCE, now, count)
  push(places, unpack(dueFrom(0, 0, count - #places)))
  local ids, bytes = {}, 0
  for i, place in ipairs(places) do
    local job = loadJob(place:sub(-16))
    moveJob(job, now + lease, node)
    if job.window then
      -- Should the clock be set back, timetokens still stay past the window's end.
      raise('timetoken', nowTimetoken)
    end
    ids[i], bytes = job.id, bytes + sizeOfJob(job)
    if bytes >= PAGE_BYTES then
      break
    end
  end
  return ids
end

function expand.claim(ids)
  local page = {}
  for _, id in ipairs(ids) do
    local job = ownJob(id)
    if job then
      addTo(page, jobItem(job), sizeOfJob(job))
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

-- An older job of its lane may have been replayed while it ran, and then goes first.
local function letGo(job, due)
  local oldest = job.lane ~= '' and nextInLane(job.name, job.lane, '')
  local yields = oldest and oldest.id < job.id
  moveJob(job, due, '', yields)
  if yields then
    moveJob(oldest, oldest.due, '', false)
  end
end

function ops.abandon(id)
  local job = ownJob(id)
  if job then
    letGo(job, AT_ONCE)
  end
end

-- Gives 1 if another job became the head of its lane, or else 0. It gives nothing if the claim was lost.
function ops.complete(id)
  local job = ownJob(id)
  if job then
    eraseJob(job)
    return dequeue(job) and 1 or 0
  end
end

function ops.release(id, failures, delay)
  local job = ownJob(id)
  if job then
    job.failures = tonumber(failures)
    letGo(job, now + delay)
  end
end

-- Gives how many older dead letters made way for it.
function ops.bury(id, failures, reason)
  local job = ownJob(id)
  if job then
    dequeue(job)
    job.due, job.failures, job.owner, job.reason = now, tonumber(failures), '', reason
    saveJob(job)
    write('ZADD', DEAD, 0, job.name .. '\0' .. job.id)
    if countOf(DEAD, job.name) > MAX_DEAD_LETTERS then
      dropDeadLetter(between(DEAD, '[' .. job.name .. '\0', '+', 1)[1])
      return 1
    end
  end
  return 0
end

-- Hands up to `most` jobs to `heir`, or deletes them if that is empty. It passes over those whose claims still hold.
function ops.reassign(name, heir, most)
  local count, low = 0, '[' .. name .. '\0'
  repeat
    local places = between(QUEUE, low, '(' .. name .. '\1', most - count)
    for _, place in ipairs(places) do
      local job = loadJob(place:sub(-16))
      if job and job.name == name and not isClaimed(job) then
        dequeue(job)
        if heir == '' then
          eraseJob(job)
        else
          job.name, job.owner = heir, ''
          enqueue(job)
        end
        count = count + 1
      end
      low = '(' .. place
    end
  until #places == 0 or count == tonumber(most)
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
local function selectDead(name, first, last, count)
  local places = {}
  for _, each in ipairs(name ~= '' and { name } or namesIn(DEAD, '', math.huge)) do
    push(places, unpack(between(DEAD, '[' .. each .. '\0' .. first, '[' .. each .. '\0' .. last, count)))
  end
  table.sort(places, function(a, b)
    return a:sub(-16) < b:sub(-16)
  end)
  truncate(places, count)
  return places
end

function ops.deadLetters(name, first, last, count)
  local page = {}
  for _, place in ipairs(selectDead(name, first, last, math.min(count, CHUNK))) do
    if not addTo(page, describe.j(place:sub(-16))) then
      break
    end
  end
  return page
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
  local job = loadJob(place:sub(-16))
  job.due, job.failures, job.reason = 0, 0, false
  enqueue(job)
end)
