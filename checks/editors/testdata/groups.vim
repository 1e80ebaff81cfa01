" Answers each line of $PROBES, a line and a column, with its highlight group.
function! Group(probe) abort
  let [line, column] = split(a:probe)
  return synIDattr(synIDtrans(synID(line, column, 1)), 'name')
endfunction

" Groups of their own, so that the links end here.
for group in ['Comment', 'String', 'Number', 'Boolean', 'Keyword', 'Type', 'Function', 'SpecialChar', 'Structure', 'Include', 'Tag']
  execute 'highlight' group 'term=bold cterm=bold'
endfor
call writefile(map(split($PROBES, ','), 'Group(v:val)'), $ANSWER)
