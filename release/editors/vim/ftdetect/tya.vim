autocmd BufRead,BufNewFile *.tya set filetype=tya
autocmd BufRead,BufNewFile *.tau set filetype=tau
autocmd BufRead,BufNewFile *.tova set filetype=tova
