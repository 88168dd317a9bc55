-- As post.lua, with a second argument N: NUMBER, in the path or the body, becomes each number below N in turn, in a
-- scattered order.

dofile("bench/post.lua")
local readBody = init
local count, sent = 1, 0

function init(arguments)
  readBody(arguments)
  count = tonumber(arguments[2])
end

function request()
  sent = sent + 1
  local number = sent * 7919 % count
  return wrk.format(nil, (wrk.path:gsub("NUMBER", number)), nil, (wrk.body:gsub("NUMBER", number)))
end
