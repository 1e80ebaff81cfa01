if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal expandtab shiftwidth=2 softtabstop=2 suffixesadd=.tya
setlocal comments=:# commentstring=#\ %s

let b:undo_ftplugin = 'setlocal expandtab< shiftwidth< softtabstop< suffixesadd< comments< commentstring<'
