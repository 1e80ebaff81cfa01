-- Types into a buffer that the plug-in has attached, and prints what the server offers.
local patience = 60000

local function say(text) io.stdout:write(text, "\n") end

local function type_last_line(text)
  local last = vim.fn.line("$")
  vim.fn.setline(last, text .. " ")
  vim.fn.cursor(last, #text + 1)
end

local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(vim.lsp.buf_request_sync(0, method, params, patience))
  return answer.result
end

local function session()
  assert(vim.wait(patience, function()
    local clients = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)
    local _, client = next(clients)
    return client ~= nil and client.initialized
  end, 10), "no server")
  for _, typed in ipairs({ "Pen().wr", "file.File().read_b", '"a".upp' }) do
    type_last_line(typed)
    local prefix = typed:match("[%w_]*$")
    for _, item in ipairs(ask("textDocument/completion").items) do
      if vim.startswith(item.label, prefix) then say(item.detail) end
    end
  end
  type_last_line("Pen().write(1,")
  local help = ask("textDocument/signatureHelp")
  local lines = vim.lsp.util.convert_signature_help_to_markdown_lines(help)
  say(lines[1] .. " " .. help.activeParameter)
end

local ok, problem = pcall(session)
if not ok then io.stderr:write(tostring(problem), "\n") end
vim.cmd(ok and "qall!" or "cquit")
