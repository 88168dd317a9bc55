-- The server's own tables. A row's name is its table's, a zero byte and its key. An empty value stands for no row.
-- CHANGES tells the nodes of each change, and names the one before, so a node can tell that it missed some.

local KEPT_CHANGES = 50000

function describe.r(row)
  local value = call('HGET', ROWS, row)
  return value and { 'r', row, value }, value and #value
end

local function storeRow(row, value)
  preserve('r', row)
  if value == '' then
    return write('HDEL', ROWS, row) == 1 and write('ZREM', ROW_KEYS, row) == 1
  elseif write('HSET', ROWS, row, value) == 1 then
    write('ZADD', ROW_KEYS, 0, row)
  end
  return true
end

local function changeRow(row, value)
  if storeRow(row, value) then
    local previous = state.change
    state.change = issueTimetoken()
    write('XADD', CHANGES, 'MAXLEN', '~', KEPT_CHANGES, streamId(state.change),
      'previous', previous, 'node', node, 'row', row)
  end
end

function ops.row(row)
  return counted(call('HGET', ROWS, row))
end

function ops.swap(row, value)
  local previous = ops.row(row)
  changeRow(row, value)
  return previous
end

function ops.compareAndSet(row, expected, value)
  local isExpected = (call('HGET', ROWS, row) or '') == expected
  if isExpected then
    changeRow(row, value)
  end
  return isExpected
end

function ops.rows(low, prefix, count)
  local rows = between(ROW_KEYS, low, '(' .. prefix .. '\255', count)
  for i, row in ipairs(rows) do
    rows[i] = { row, ops.row(row) }
  end
  return rows
end
