if exists('b:current_syntax')
  finish
endif

" Of two rules that match at one place, the later wins.
syntax match tyaType /\<\u\w*/
syntax match tyaConstant /\<\u[A-Z0-9_]\+\>/
syntax match tyaNumber /\<\%(0[xX][0-9a-fA-F_]\+\|0[bB][01_]\+\|\d[0-9_]*\%(\.\d[0-9_]*\)\=\%([eE][-+]\=\d\+\)\=\)\>/
syntax match tyaOperator /->\|??=\=\|[-+*\/%<>=!]=\=/
syntax match tyaFunction /\<\l\w*[?!]\=\ze\%(:\| =\)\%( [a-z_0-9, ]*\)\=->/

" After a dot, or before a colon, these are ordinary names.
syntax match tyaKeyword /\.\@1<!\<\%(and\|await\|break\|catch\|continue\|else\|elseif\|finally\|for\|if\|in\|not\|or\|return\|spawn\|try\|while\)\>:\@!/
syntax match tyaKeyword /\.\@1<!\<\%(case\|match\|raise\|receive\|send\|timeout\)\ze [^=]/
syntax match tyaKeyword /^\s*\zs\%(default\|scope\|select\)\ze\s*\%(#.*\)\=$/
syntax match tyaStructure /\.\@1<!\<\%(abstract\|class\|extends\|final\|implements\|interface\|override\|private\|protected\|record\|static\|struct\)\ze [A-Za-z_]/
syntax match tyaInclude /^\%(import\|embed\)\>\| \zsas\ze /
syntax match tyaBuiltin /\.\@1<!\<\%(args\|assert\|assert_equal\|env\|error\|exit\|inspect\|panic\|print\|println\)\ze(/
syntax keyword tyaBoolean true false nil
syntax keyword tyaSelf self Self super

syntax match tyaEscape /\\\%(x\x\x\|.\)/ contained
syntax match tyaBrace /{{\|}}/ contained
syntax region tyaHole matchgroup=tyaDelimiter start=/{{\@!/ end=/}/ contained oneline contains=TOP
syntax region tyaBraces start=/{/ end=/}/ transparent
syntax cluster tyaInside contains=tyaEscape,tyaBrace,tyaHole

syntax region tyaString start=/\\"/ end=/\\"/ oneline
syntax region tyaString start=/"/ end=/"\|$/ contains=@tyaInside
syntax region tyaString start=/'/ end=/'\|$/ contains=tyaEscape
syntax region tyaString start=/\<b"/ end=/"\|$/ contains=tyaEscape
syntax region tyaString start=/\<r"/ end=/"\|$/
syntax region tyaString start=/\%(\<\l\w*\)\="""/ end=/"""/ contains=@tyaInside
syntax region tyaString start=/\<[rb]"""/ end=/"""/
syntax region tyaString start=/\%(\<\l\w*\)\=<<<\z(\u[A-Z0-9_]*\)$/ end=/^\s*\z1$/ contains=@tyaInside
syntax region tyaString start=/\<[rb]<<<\z(\u[A-Z0-9_]*\)$/ end=/^\s*\z1$/

syntax match tyaTag /@\%(option\|param\|return\|type\)\>/ contained
syntax match tyaComment /#.*/ contains=tyaTag,@Spell
syntax sync fromstart

highlight default link tyaBoolean Boolean
highlight default link tyaBrace SpecialChar
highlight default link tyaBuiltin Function
highlight default link tyaComment Comment
highlight default link tyaConstant Constant
highlight default link tyaDelimiter Delimiter
highlight default link tyaEscape SpecialChar
highlight default link tyaFunction Function
highlight default link tyaInclude Include
highlight default link tyaKeyword Keyword
highlight default link tyaNumber Number
highlight default link tyaOperator Operator
highlight default link tyaSelf Identifier
highlight default link tyaString String
highlight default link tyaStructure Structure
highlight default link tyaTag SpecialComment
highlight default link tyaType Type

let b:current_syntax = 'tya'
