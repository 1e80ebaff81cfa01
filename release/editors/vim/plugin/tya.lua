-- Starts `tya lsp`, `tau lsp` or `tova lsp` for Neovim's buffers of that language.
-- `let g:tya_lsp = 0` turns this off, and `g:tya_command`, `g:tau_command` or
-- `g:tova_command` names a program that is not on PATH.
local clients = {}

local function attach(event)
  local language = event.match
  local command = vim.g[language .. "_command"] or language
  if vim.g.tya_lsp == 0 or vim.fn.executable(command) == 0 then
    return
  end
  local known = clients[language] and vim.lsp.get_client_by_id(clients[language])
  if not known then
    local start = vim.fn.has("nvim-0.10") == 1 and vim.lsp.start or vim.lsp.start_client
    clients[language] = start({ name = language, cmd = { command, "lsp" }, root_dir = vim.fn.getcwd() })
  end
  if clients[language] then
    vim.lsp.buf_attach_client(event.buf, clients[language])
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
  end
end

vim.api.nvim_create_autocmd("FileType", {
  group = vim.api.nvim_create_augroup("tya_lsp", {}),
  pattern = { "tya", "tau", "tova" },
  callback = attach,
})
