-- A script for wrk: posts distinct notes, and prints each that is acknowledged.
local prefix, count = "", 0
io.stdout:setvbuf("line")

function init(args) prefix = args[1] end

function request()
  count = count + 1
  return wrk.format("POST", "/notes", nil, string.format('{"text":"%s-%d"}', prefix, count))
end

function response(status, _, body) print("answer " .. status .. " " .. body) end
