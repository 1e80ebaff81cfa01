-- Uses Neovim's own client on the open buffer, and prints what it got.
local patience = 60000

local function say(text) io.stdout:write(text, "\n") end

local function wait(what, done) assert(vim.wait(patience, done, 10), "no " .. what) end

local function line(number) return vim.fn.getline(number) end

local function session()
  local client = vim.lsp.start_client({ name = "tya", cmd = { vim.env.TYA, "lsp" }, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(0, client)

  wait("diagnostics", function() return #vim.diagnostic.get(0) > 0 end)
  for _, found in ipairs(vim.diagnostic.get(0)) do
    say(("diagnostic %d:%d %s"):format(found.lnum, found.col, found.message))
  end

  vim.fn.cursor(2, (line(2):find("lift")))
  vim.lsp.buf.definition()
  wait("jump", function() return vim.fn.line(".") ~= 2 end)
  say(("definition %d:%d"):format(vim.fn.line("."), vim.fn.col(".") - 1))

  vim.lsp.buf.rename("hoist")
  wait("rename", function() return line(2):find("hoist") ~= nil end)

  if vim.lsp.buf.format then
    vim.lsp.buf.format({ timeout_ms = patience })
  else
    vim.lsp.buf.formatting_sync(nil, patience)
  end
  say(table.concat(vim.fn.getline(1, "$"), "\n"))
end

local ok, problem = pcall(session)
if not ok then io.stderr:write(tostring(problem), "\n") end
vim.cmd(ok and "qall!" or "cquit")
