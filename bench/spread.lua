-- As post.lua, with a second argument N: the path's NUMBER becomes each number below N in turn, in a scattered order.

dofile("bench/post.lua")
local readBody = init
local count, sent = 1, 0

function init(arguments)
  readBody(arguments)
  count = tonumber(arguments[2])
end

function request()
  sent = sent + 1
  return wrk.format(nil, (wrk.path:gsub("NUMBER", sent * 7919 % count)))
end
